"""Checks of data that several models need."""

from ..core.errors import suggest
from .case import Case

# Sums and quotients of typed decimals are this far from exact at most.
ROUNDING = 1e-9
# Allows thirds typed as 0.333333.
_PROBABILITY_SLACK = 2e-6


def check_scenarios(case: Case) -> None:
    """For a table `scenarios` with a column `probability`, and a setting `scenario` that may name one."""
    table = case.tables["scenarios"]
    probability = table["probability"]
    total = sum(probability.values())
    if abs(total - 1) > _PROBABILITY_SLACK:
        last = list(probability)[-1]
        raise table.fault(last, "probability", f"the probabilities sum to {total:.9g}. Make them sum to 1.")
    scenario = case.settings["scenario"]
    if scenario and scenario not in probability:
        raise case.setting_fault("scenario", f"there is no scenario '{scenario}'. {suggest(scenario, probability)}")
