"""What must hold between the facility model's tables, and what its user must know."""

from collections.abc import Iterator

from mode_engine.modeling.case import Case
from mode_engine.modeling.checks import ROUNDING, check_scenarios

from .schema import PAPER_GREEN_SCORE
from .situations import is_published, situations


def check(case: Case) -> None:
    check_scenarios(case)
    if case.settings["variant"] == "robust" and not is_published(case) and case.settings["uncertainty_level"] >= 1:
        raise case.setting_fault("uncertainty_level", "the box would reach down to no demand at all. Use less than 1.")
    for name, volumes in situations(case).items():
        for key, returns in volumes.returns.items():
            if returns > volumes.demand[key] * (1 + ROUNDING):
                raise case.fault(
                    key,
                    "returns",
                    f"in the case '{name}', {returns:g} units come back but only {volumes.demand[key]:g} are sold. "
                    "Lower the returns, or the uncertainty.",
                )


def warnings(case: Case) -> Iterator[str]:
    if is_published(case):
        invented = "demand and returns are" if case.settings["variant"] == "robust" else "demand is"
        yield f"in the published formulation {invented} only a lower limit, so a plan can invent volume to score with."
    if case.settings["min_green_score"] != PAPER_GREEN_SCORE and not case.settings["apply_min_green_score"]:
        yield "min_green_score has no effect until apply_min_green_score is true."
