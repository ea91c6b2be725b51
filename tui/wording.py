"""How figures and plans are spelt, for the commands and the screen alike."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence

from mode_engine.core.problem import Objective, Problem
from mode_engine.core.solution import Solution
from mode_engine.modeling.case import Case, Site

_SIGNIFICANT_DIGITS = 6
_MOST_DECIMALS = 15


def figures(values: Sequence[float]) -> list[str]:
    """With thousands separators, and as many decimals as it takes to tell the values apart."""
    largest = max((abs(value) for value in values), default=0.0) or 1.0
    whole = all(float(value).is_integer() for value in values)
    fewest = 0 if whole else max(0, _SIGNIFICANT_DIGITS - 1 - math.floor(math.log10(largest)))
    distinct = len({f"{value / largest:.10f}" for value in values})
    for decimals in range(fewest, max(fewest, _MOST_DECIMALS) + 1):
        texts = [f"{value:z,.{decimals}f}" for value in values]
        if len(set(texts)) >= distinct:
            break
    return texts


def heading(objective: Objective) -> str:
    unit = f" ({objective.unit})" if objective.unit else ""
    return f"{objective.name} {'↑' if objective.sense == 'max' else '↓'}{unit}"


def amount(objective: Objective, value: float) -> str:
    return f"{figures([value])[0]} {objective.unit}".rstrip()


def values(problem: Problem, plan: Solution) -> list[str]:
    by_name = problem.values(plan.point)
    return [f"{objective.name}: {amount(objective, by_name[objective.name])}" for objective in problem.objectives]


def level(objective: Objective, cost: float) -> str:
    if math.isinf(cost):
        return f"{objective.name}: any"
    return f"{objective.name} {'≥' if objective.sense == 'max' else '≤'} {amount(objective, objective.to_value(cost))}"


def standing(plan: Solution) -> str:
    if plan.proven:
        return f"within {plan.gap * 100:.2g}%" if plan.gap else "proven"
    return f"unproven, gap {plan.gap * 100:.2g}%" if plan.gap else "unproven"


def case_title(case: Case) -> str:
    variant = case.settings.get("variant")
    return f"{case.name} · {variant}" if variant else case.name


def by_kind(sites: Iterable[Site]) -> dict[str, list[Site]]:
    kinds = defaultdict(list)
    for site in sites:
        kinds[site.kind].append(site)
    return kinds


def count(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"
