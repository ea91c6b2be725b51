"""How figures and plans are spelt, for the commands, the screen and the report alike."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ..core import tolerances
from ..core.arrays import Floats
from ..core.labels import name_at
from ..core.problem import Objective, Problem
from ..core.reporting import Site
from ..core.solution import Solution
from ..modeling.case import Case
from .stretches import Stretch, choices_of

_SIGNIFICANT_DIGITS = 6
_MOST_DECIMALS = 15
_MOST_LISTED = 20
_MOST_VARIABLES = 40
_SUFFIXES = ((1e12, "T"), (1e9, "G"), (1e6, "M"), (1e3, "k"), (1, ""))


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


def short(value: float) -> str:
    return short_figures([value], digits=3)[0]


def short_figures(values: Sequence[float], digits: int | None = None) -> list[str]:
    """As in 24.3M. With at least so many `digits`, or else with all that they have; and more to tell them apart."""
    largest = max(map(abs, values), default=0.0)
    size, suffix = next((each for each in _SUFFIXES if largest >= each[0]), _SUFFIXES[-1])
    scaled = np.array(values) / size
    noise = 1e-3 * np.ptp(scaled) if len(set(values)) > 1 else 1e-6 * largest / size
    if digits:
        fewest = max(0, digits - 1 - math.floor(math.log10(largest / size or 1.0)))
        fewest *= not (size == 1 and (scaled % 1 == 0).all())
        distinct = len(np.unique(scaled.round(fewest + 6)))
        decimals = next(count for count in range(fewest, fewest + 7) if len(np.unique(scaled.round(count))) >= distinct)
    else:
        decimals = next((count for count in range(15) if (abs(scaled.round(count) - scaled) <= noise).all()), 15)
    return [f"{value:z.{decimals}f}{suffix}" for value in scaled]


def heading(objective: Objective, gap: str = " ") -> str:
    return heading_of(vars(objective), gap)


def heading_of(objective: Mapping[str, Any], gap: str = " ") -> str:
    unit = f" ({objective['unit']})" if objective.get("unit") else ""
    return f"{objective['name']}{gap}{'↑' if objective['sense'] == 'max' else '↓'}{unit}"


def spelt_values(objectives: Sequence[Mapping[str, Any]], by_name: Mapping[str, float]) -> list[str]:
    return [
        f"{each['name']} {figures([by_name[each['name']]])[0]} {each.get('unit', '')}".rstrip() for each in objectives
    ]


def amount(objective: Objective, value: float) -> str:
    return f"{figures([value])[0]} {objective.unit}".rstrip()


def values(problem: Problem, plan: Solution) -> list[str]:
    by_name = problem.values(plan.point)
    return [f"{objective.name}: {amount(objective, by_name[objective.name])}" for objective in problem.objectives]


def levels(problem: Problem, costs: Floats, gap: str = "   ") -> str:
    spelt = [
        f"{objective.name} {'≥' if objective.sense == 'max' else '≤'} {amount(objective, objective.to_value(cost))}"
        for objective, cost in zip(problem.objectives, costs, strict=True)
        if math.isfinite(cost)
    ]
    return gap.join(spelt) or "no limits"


def standing(plan: Solution) -> str:
    gap = plan.certain_gap
    if plan.certain:
        return f"within {gap * 100:.2g}%" if gap else "proven"
    return f"unproven, gap {gap * 100:.2g}%" if gap else "unproven"


def coverage(gap: float | None) -> str:
    if gap is None:
        return "Other efficient plans may exist."
    if gap == 0:
        return "The front is complete."
    # Rounded up, to two digits.
    digit = 10.0 ** (math.floor(math.log10(gap)) - 1)
    percent = math.ceil(gap / digit - 1e-9) * digit * 100
    return f"For any other plan, one of these is worse by at most {percent:g}% of each objective's range."


def spelt_setting(value: object) -> str:
    return value if isinstance(value, str) else str(value).lower().removesuffix(".0")


def in_words(items: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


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
    plan = this.plans[0]
    told = (
        design_changes(problem, plan, before.plans[0])
        if before
        else changes(site_names(problem, plan), [], choices_of(problem, plan), {})
    )
    return [f"{this.design}: {', '.join(reach)}", *(f"   {each}" for each in told)]


def changes(
    sites: Sequence[str], earlier: Sequence[str], choices: Mapping[str, float], earlier_choices: Mapping[str, float]
) -> list[str]:
    """How one design differs from another: in its sites, or else in its variables."""
    verbs = ("opens", "closes")
    if set(sites) == set(earlier):
        sites, earlier, verbs = _choices(choices), _choices(earlier_choices), ("with", "without")
    differing = zip(verbs, (_only_in(sites, earlier), _only_in(earlier, sites)), strict=True)
    return [f"{verb} {listing(names)}" for verb, names in differing if names]


def design_changes(problem: Problem, plan: Solution, other: Solution) -> list[str]:
    sites, earlier = site_names(problem, plan), site_names(problem, other)
    return changes(sites, earlier, choices_of(problem, plan), choices_of(problem, other))


def value_changes(problem: Problem, plan: Solution, other: Solution) -> str:
    """Empty if the two have the same values."""
    return ", but ".join(map(in_words, filter(None, gains_and_losses(problem, plan, other))))


def gains_and_losses(problem: Problem, plan: Solution, other: Solution) -> tuple[list[str], list[str]]:
    gains: list[str] = []
    losses: list[str] = []
    for objective, own, theirs in zip(problem.objectives, plan.point, other.point, strict=True):
        size, change = max(abs(objective.to_value(own)), abs(objective.to_value(theirs))), abs(own - theirs)
        if change > tolerances.ROUNDOFF * size or (change >= 1 and change.is_integer()):
            text = figures([size, change], apart=False)[1]
            text = f"{text if text.strip('0.') else f'{change:.2g}'} {objective.unit}".rstrip()
            more = "more" if objective.sign * (own - theirs) > 0 else "less"
            (gains if own < theirs else losses).append(f"{text} {more} {objective.name}")
    return gains, losses


def site_names(problem: Problem, plan: Solution) -> list[str]:
    return [site_name(site) for site in problem.open_sites(plan.x)]


def _choices(choices: Mapping[str, float]) -> list[str]:
    return [name if value == 1 else f"{name}={value:g}" for name, value in choices.items()]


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
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
