"""How figures and plans are spelt, for the commands and the screen alike."""

import math
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from mode_engine.analysis.stretches import Stretch
from mode_engine.core import tolerances
from mode_engine.core.arrays import Floats
from mode_engine.core.labels import name_at
from mode_engine.core.problem import Objective, Problem
from mode_engine.core.reporting import Site
from mode_engine.core.solution import Solution
from mode_engine.modeling.case import Case

_SIGNIFICANT_DIGITS = 6
_MOST_DECIMALS = 15
_MOST_LISTED = 20
_MOST_VARIABLES = 40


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
    gap = plan.certain_gap
    if plan.certain:
        return f"within {gap * 100:.2g}%" if gap else "proven"
    return f"unproven, gap {gap * 100:.2g}%" if gap else "unproven"


def case_title(case: Case) -> str:
    published = "published" if case.settings.get("formulation") == "published" else None
    return " · ".join(map(str, filter(None, [case.name, case.settings.get("variant"), published])))


def open_sites(problem: Problem, plan: Solution) -> list[tuple[str, str]]:
    """Each kind of site, and those of it that are open."""
    kinds = defaultdict(list)
    for site in problem.open_sites(plan.x):
        kinds[site.kind].append(site.name)
    return [(kind, listing(names)) for kind, names in kinds.items()]


def listing(names: Sequence[str]) -> str:
    more = f" and {len(names) - _MOST_LISTED} more" if len(names) > _MOST_LISTED else ""
    return ", ".join(names[:_MOST_LISTED]) + more


def stretch(problem: Problem, this: Stretch, before: Stretch | None) -> list[str]:
    """Where a design is best, and how it differs from the one before: in its sites, or else in its variables."""
    ends = [problem.values(plan.point) for plan in (this.plans[0], this.plans[-1])]
    reach = [
        f"{each.name} {' to '.join(dict.fromkeys(figures([end[each.name] for end in ends])))} {each.unit}".rstrip()
        for each in problem.objectives
    ]
    now, earlier = (
        [site_name(site) for site in problem.open_sites(each.plans[0].x)] if each else [] for each in (this, before)
    )
    verbs = ("opens", "closes")
    if now == earlier:
        now, earlier = (_choices(each) for each in (this, before))
        verbs = ("with", "without")
    changes = zip(verbs, (_only_in(now, earlier), _only_in(earlier, now)), strict=True)
    return [f"{this.design}: {', '.join(reach)}", *(f"   {verb} {listing(names)}" for verb, names in changes if names)]


def _choices(stretch: Stretch | None) -> list[str]:
    return [name if value == 1 else f"{name}={value:g}" for name, value in (stretch.choices if stretch else {}).items()]


def _only_in(these: Sequence[str], those: Sequence[str]) -> list[str]:
    others = set(those)
    return [name for name in these if name not in others]


def site_name(site: Site) -> str:
    return site.name if site.kind in site.name else f"{site.name} ({site.kind})"


def variables(problem: Problem, plan: Solution) -> list[tuple[str, str]]:
    """Those that are not 0, the design first."""
    used = sorted(
        np.flatnonzero(np.abs(plan.x) > tolerances.ZERO).tolist(), key=lambda column: not problem.design[column]
    )
    lines = [(name_at(problem.variables, at), figures([plan.x[at]])[0]) for at in used[:_MOST_VARIABLES]]
    more = [("more", f"{len(used) - len(lines):,}; --out writes them all")] if len(used) > len(lines) else []
    return [*lines, *more] or [("all", "0")]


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
    told = {title: lines for title, lines in topics.items() if lines}
    return told or {"Variables": variables(problem, plan)}


def count(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"
