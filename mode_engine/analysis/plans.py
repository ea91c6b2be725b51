"""Tells one plan, or several side by side."""

from collections.abc import Mapping, Sequence

import numpy as np

from ..core import tolerances
from ..core.labels import names_of
from ..core.problem import Objective, Problem
from ..core.solution import Solution
from ..modeling.case import Case
from ..modeling.plan_view import Flows, PlanView
from . import wording
from .blocks import Bars, Block, Cell, Listing

_MOST_DIFFERENCES = 15
_MOST_TERMS = 6
Topics = dict[str, list[tuple[str, list[str]]]]


def flows_of(case: Case, problem: Problem, plan: Solution) -> Flows | None:
    flows = case.model.flows(case, PlanView(problem, plan.x))
    return flows if flows and flows.lanes else None


def lanes_listing(flows: Flows) -> Listing:
    order = sorted(flows.lanes, key=lambda lane: (flows.echelons.index(lane[0].echelon), -flows.lanes[lane]))
    rows = [(start.name, end.name, flows.lanes[start, end]) for start, end in order]
    return Listing("flows", "Flows", ["from", "to", flows.unit], rows)


def sites_listing(problem: Problem, plan: Solution) -> Listing:
    rows = []
    for kind in dict.fromkeys(site.kind for site in problem.sites):
        sites = [site for site in problem.sites if site.kind == kind]
        states = ([site.name for site in sites if bool(plan.x[site.column]) == is_open] for is_open in (True, False))
        rows.append([kind, *(wording.listing(names) or "none" for names in states)])
    return Listing("sites", "Sites", ["kind", "open", "closed"], rows)


def figures_listing(problem: Problem, plan: Solution) -> Listing:
    return Listing("key_figures", "Key figures", ["figure", "value"], wording.key_figures(problem, plan))


def outcomes_listing(case: Case, problem: Problem, plan: Solution) -> Listing:
    outcomes = case.model.outcomes(case, PlanView(problem, plan.x))
    told = [each for each in problem.objectives if any(each.name in values for values in outcomes.values())]
    rows: list[list[Cell]] = [[name, *(float(values[each.name]) for each in told)] for name, values in outcomes.items()]
    return Listing("scenarios", "In each scenario", ["scenario", *map(wording.heading, told)], rows)


def variables_listing(problem: Problem, plan: Solution) -> Listing:
    used = sorted(np.flatnonzero(np.abs(plan.x) > tolerances.ZERO).tolist(), key=lambda at: not problem.design[at])
    rows = [(problem.names[at], float(plan.x[at])) for at in used]
    return Listing("variables", "Variables that are not 0", ["variable", "value"], rows)


def families_listing(problem: Problem, plan: Solution) -> Listing:
    """For a model that names no sites."""
    rows = []
    for family in problem.variables:
        values = plan.x[family.positions]
        used = np.flatnonzero(np.abs(values) > tolerances.ZERO)
        names = wording.listing([problem.names[at] for at in family.positions[used]])
        rows.append((family.name or "all", f"{len(used):,} of {len(values):,}", names))
    return Listing("in_use", "Variables in use", ["kind", "how many", "which"], rows)


def binding_listing(problem: Problem, plan: Solution) -> Listing:
    """The inequalities, from the one with the least room."""
    activity, names = problem.matrix @ plan.x, names_of(problem.constraints)
    limits = np.where(
        problem.row_upper - activity <= activity - problem.row_lower, problem.row_upper, problem.row_lower
    )
    unequal = np.flatnonzero((problem.row_lower < problem.row_upper) & np.isfinite(limits))
    room = np.abs(limits - activity)[unequal] / np.maximum(np.abs(limits[unequal]), 1.0)
    tightest = unequal[np.argsort(room, kind="stable")][:_MOST_DIFFERENCES]
    rows = [
        (
            names[at],
            float(activity[at]),
            "at most" if limits[at] == problem.row_upper[at] else "at least",
            float(limits[at]),
        )
        for at in tightest
    ]
    title = "The limits with the least room" if rows else "Every constraint of this model is an equality."
    return Listing("limits", title, ["constraint", "value", "", "limit"], rows)


def terms_blocks(problem: Problem, plan: Solution) -> list[Block]:
    """For objectives that name no parts: the variables that count most in each."""
    blocks: list[Block] = []
    for objective in problem.objectives:
        terms = objective.coefficients * plan.x
        largest = [at for at in np.argsort(-np.abs(terms), kind="stable")[:_MOST_TERMS] if terms[at]]
        values = {problem.names[at]: float(terms[at]) for at in largest}
        total = problem.values(plan.point)[objective.name]
        rest = total - sum(values.values())
        blocks.append(
            _bars(
                objective, values | ({"the rest": rest} if abs(rest) > tolerances.ROUNDOFF * abs(total) else {}), total
            )
        )
    return blocks


def _bars(objective: Objective, values: Mapping[str, float], total: float) -> Bars:
    *texts, whole = wording.figures([*values.values(), total], apart=False)
    bars = [(name, min(v, 0.0), max(v, 0.0), text) for (name, v), text in zip(values.items(), texts, strict=True)]
    return Bars(f"{wording.heading(objective)}: {whole} in all", 0.0, bars)


def parts_blocks(problem: Problem, plan: Solution) -> list[Block]:
    blocks: list[Block] = []
    for objective in (each for each in problem.objectives if each.parts):
        values = {name: part.at(plan.x) for name, part in objective.parts.items()}
        total = problem.values(plan.point)[objective.name]
        rows = [*values.items(), ("in all", total)]
        blocks += [
            _bars(objective, values, total),
            Listing(f"parts_{objective.name}", f"Parts of {objective.name}", ["part", "value"], rows, filed=True),
        ]
    return blocks


def plans_listing(name: str, title: str, problem: Problem, plans: Mapping[Solution, int | str]) -> Listing:
    rows = [[number, *problem.values(plan.point).values(), wording.standing(plan)] for plan, number in plans.items()]
    return Listing(name, title, ["plan", *map(wording.heading, problem.objectives), "status"], rows)


def side_by_side(problem: Problem, plans: Sequence[Solution]) -> Topics:
    """By topic, a row for each thing that the model tells of a plan, with a cell for each plan."""
    values = [problem.values(plan.point) for plan in plans]
    figures = [dict(wording.key_figures(problem, plan)) for plan in plans]
    topics = {
        "Objectives": [
            (wording.heading(each), _with_changes([by[each.name] for by in values])) for each in problem.objectives
        ],
        "Sites": [
            (wording.site_name(site), ["open" if plan.x[site.column] else "closed" for plan in plans])
            for site in problem.sites
            if any(plan.x[site.column] for plan in plans)
        ],
        "Key figures": [(each.name, [by.get(each.name, "") for by in figures]) for each in problem.figures],
    }
    for objective in problem.objectives:
        topics[f"Parts of {objective.name}"] = [
            (name, _with_changes([part.at(plan.x) for plan in plans])) for name, part in objective.parts.items()
        ]
    if not problem.sites:
        spreads = np.ptp([plan.x for plan in plans], axis=0)
        widest = np.argsort(-spreads, kind="stable")[:_MOST_DIFFERENCES].tolist()
        topics["Variables that differ most"] = [
            (problem.names[at], _with_changes([plan.x[at] for plan in plans])) for at in widest if spreads[at]
        ]
    return {title: rows for title, rows in topics.items() if rows}


def _with_changes(values: Sequence[float]) -> list[str]:
    """Each after the first with its difference from the first."""
    texts = wording.figures([*values, *(abs(value - values[0]) for value in values)], apart=False)
    return [
        text if text == texts[0] else f"{text} ({'+' if value > values[0] else '-'}{change})"
        for value, text, change in zip(values, texts, texts[len(values) :], strict=False)
    ]
