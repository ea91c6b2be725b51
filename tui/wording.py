"""How figures and plans are spelt, for the commands and the screen alike."""

import math
from collections import defaultdict
from collections.abc import Sequence

from mode_engine.core.arrays import Floats
from mode_engine.core.problem import Objective, Problem
from mode_engine.core.solution import Solution
from mode_engine.modeling.case import Case

_SIGNIFICANT_DIGITS = 6
_MOST_DECIMALS = 15
_MOST_LISTED = 20


def figures(values: Sequence[float], apart: bool = True) -> list[str]:
    """With thousands separators, and if `apart`, as many decimals as it takes to tell the values apart."""
    largest = max((abs(value) for value in values), default=0.0) or 1.0
    whole = all(float(value).is_integer() for value in values)
    fewest = 0 if whole else max(0, _SIGNIFICANT_DIGITS - 1 - math.floor(math.log10(largest)))
    distinct = len({f"{value / largest:.10f}" for value in values})
    for decimals in range(fewest, max(fewest, _MOST_DECIMALS) + 1):
        texts = [f"{value:z,.{decimals}f}" for value in values]
        if not apart or len(set(texts)) >= distinct:
            break
    return texts


def heading(objective: Objective, gap: str = " ") -> str:
    unit = f" ({objective.unit})" if objective.unit else ""
    return f"{objective.name}{gap}{'↑' if objective.sense == 'max' else '↓'}{unit}"


def amount(objective: Objective, value: float) -> str:
    return f"{figures([value])[0]} {objective.unit}".rstrip()


def values(problem: Problem, plan: Solution) -> list[str]:
    by_name = problem.values(plan.point)
    return [f"{objective.name}: {amount(objective, by_name[objective.name])}" for objective in problem.objectives]


def levels(problem: Problem, costs: Floats) -> str:
    spelt = [
        f"{objective.name} {'≥' if objective.sense == 'max' else '≤'} {amount(objective, objective.to_value(cost))}"
        for objective, cost in zip(problem.objectives, costs, strict=True)
        if math.isfinite(cost)
    ]
    return "   ".join(spelt) or "no limits"


def standing(plan: Solution) -> str:
    if plan.proven:
        return f"within {plan.gap * 100:.2g}%" if plan.gap else "proven"
    return f"unproven, gap {plan.gap * 100:.2g}%" if plan.gap else "unproven"


def case_title(case: Case) -> str:
    published = "published" if case.settings.get("formulation") == "published" else None
    return " · ".join(filter(None, [case.name, case.settings.get("variant"), published]))


def open_sites(problem: Problem, plan: Solution) -> list[tuple[str, str]]:
    """Each kind of site, and those of it that are open."""
    kinds = defaultdict(list)
    for site in problem.open_sites(plan.x):
        kinds[site.kind].append(site.name)
    return [(kind, listing(names)) for kind, names in kinds.items()]


def listing(names: Sequence[str]) -> str:
    more = f" and {len(names) - _MOST_LISTED} more" if len(names) > _MOST_LISTED else ""
    return ", ".join(names[:_MOST_LISTED]) + more


def key_figures(problem: Problem, plan: Solution) -> list[tuple[str, str]]:
    return [
        (figure.name, f"{value:z.1%}" if figure.whole else f"{figures([round(value, 6)])[0]} {figure.unit}".rstrip())
        for figure in problem.figures
        if (value := figure.at(plan.x)) is not None
    ]


def parts(objective: Objective, plan: Solution) -> list[tuple[str, str]]:
    return list(
        zip(objective.parts, figures([part.at(plan.x) for part in objective.parts.values()], apart=False), strict=True)
    )


def details(problem: Problem, plan: Solution) -> dict[str, list[tuple[str, str]]]:
    """All that the model tells about a plan, by topic."""
    topics = {"Open sites": open_sites(problem, plan), "Key figures": key_figures(problem, plan)}
    topics |= {f"Parts of {each.name}": parts(each, plan) for each in problem.objectives}
    return {title: lines for title, lines in topics.items() if lines}


def count(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"
