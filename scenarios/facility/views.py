"""A facility plan as a network, and in each scenario."""

from mode_engine.modeling.case import Case
from mode_engine.modeling.plan_view import Flows, Outcomes, Place, PlanView

from .situations import situations

_LEGS = {"deliver": ("plant", "market"), "collect": ("market", "centre"), "recover": ("centre", "plant")}


def flows(case: Case, plan: PlanView) -> Flows:
    names = list(situations(case))
    stochastic = case.settings["variant"] == "stochastic"
    weight = case["probability"] if stochastic else dict.fromkeys(names, 1 / len(names))
    moves = [
        (Place(start, key[0]), Place(end, key[1]), units * weight[key[-1]])
        for family, (start, end) in _LEGS.items()
        for key, units in plan.amounts(family).items()
    ]
    moves += [
        (Place("centre", key[0]), Place("disposal", "disposal"), units * weight[key[-1]])
        for key, units in plan.amounts("dispose").items()
    ]
    mean = ", expected" if stochastic else ", mean of the corners" * (len(names) > 1)
    return Flows.of(("plant", "market", "centre", "disposal"), moves, f"units{mean}")


def outcomes(case: Case, plan: PlanView) -> Outcomes:
    if case.settings["variant"] != "stochastic":
        return {}
    values = plan.outcomes(case["probability"])
    # The worst score is one variable for all scenarios, so it does not tell theirs.
    if "score, at worst" in plan.problem.objectives[1].parts:
        return {scenario: {"cost": each["cost"]} for scenario, each in values.items()}
    return values
