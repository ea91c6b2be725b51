"""Puts the facility model together: one design, and flows for each situation."""

from mip import xsum

from mode_engine.core.problem import Problem
from mode_engine.modeling.builder import Builder
from mode_engine.modeling.case import Case
from mode_engine.modeling.indexed import Families
from mode_engine.modeling.robust import expected, expected_parts, for_each_scenario, worst_case

from .flows import Design, Flows
from .situations import is_published, situations


def build(case: Case) -> Problem:
    builder, settings, volumes = Builder(), case.settings, situations(case)
    new = Families(builder, case)
    design = Design(
        new.choices("open_plant", "plant", site_kind="plant"), new.choices("open_center", "center", site_kind="center")
    )
    flows = for_each_scenario(builder, volumes, lambda within, name: Flows(within, case, design, volumes[name]))
    costs = {name: each.costs() for name, each in flows.items()}
    scores = {name: each.green_scores() for name, each in flows.items()}

    stochastic = settings["variant"] == "stochastic"
    over_corners = settings["variant"] == "robust" and not is_published(case)
    probability = case["probability"] if stochastic else dict.fromkeys(volumes, 1.0)
    if over_corners:
        operating = {
            "operating, at worst": worst_case(
                builder, "worst_cost", "min", [xsum(each.values()) for each in costs.values()]
            )
        }
    else:
        operating = expected_parts(costs, probability)
    if over_corners or (stochastic and (settings["green_in_every_scenario"] or is_published(case))):
        green = {
            "score, at worst": worst_case(
                builder, "worst_green", "max", [xsum(each.values()) for each in scores.values()]
            )
        }
    else:
        green = expected_parts(scores, probability)
    opening = {
        "plants": design.plants.times("plant_fixed_cost").total(),
        "centres": design.centers.times("center_fixed_cost").total(),
    }
    builder.objective("cost", "min", opening | operating)
    builder.objective("green_score", "max", green)
    if settings["apply_min_green_score"]:
        builder.require("min_green_score", (), xsum(green.values()) >= settings["min_green_score"])

    demand = {name: sum(each.demand.values()) for name, each in volumes.items()}
    capacity = {
        plant: sum(case["plant_capacity"][plant, p] for p in case.labels("product")) for plant in case.labels("plant")
    }
    builder.share(
        "plant capacity taken by peak demand", max(demand.values()), design.plants.scaled(capacity, "plant").total()
    )
    builder.figure("sites open", design.plants.total() + design.centers.total())
    # In a corner that is not the worst, any flows will do, so they tell nothing.
    if not over_corners:
        units = expected_parts(
            {
                name: {
                    "delivered": each.deliver.total(),
                    "collected": each.collect.total(),
                    "recovered": each.recover.total(),
                }
                for name, each in flows.items()
            },
            probability,
        )
        builder.share("demand served", units["delivered"], expected(demand, probability))
        builder.share("returns recovered", units["recovered"], units["collected"])
    return builder.problem()
