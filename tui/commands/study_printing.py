"""A study, and a checked case, for people."""

import sys
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from rich.console import Console
from rich.text import Text

from mode_engine.core.labels import name_at
from mode_engine.core.problem import Problem
from mode_engine.core.solution import Solution
from mode_engine.files.results import Findings
from mode_engine.modeling.case import Case

from .. import wording
from .printing import coverage, new_console, new_table, plans_table, print_details

_MOST_DIFFERENCES = 15


def print_summary(case: Case, summary: Mapping[str, Any]) -> None:
    console = new_console()
    console.print(wording.case_title(case), style="bold")
    objectives = (f"{each['sense']} {each['name']}" for each in summary["objectives"])
    settings = (
        f"{name}={str(value).lower().removesuffix('.0') if not isinstance(value, str) else value}"
        for name, value in summary["settings"].items()
        if value is not None
    )
    counts = (f"{summary[key]:,} {key}" for key in ("variables", "integers", "constraints"))
    lines = {
        "Objectives": ", ".join(objectives),
        "Settings": ", ".join(settings),
        "Tables": ", ".join(f"{name} ({wording.count(rows, 'row')})" for name, rows in summary["tables"].items()),
        "Size": ", ".join(counts),
    }
    console.print("\n".join(f"{title}: {line}" for title, line in lines.items() if line))
    for index, labels in summary["labels"].items():
        console.print(f"  {index} ({len(labels)}): {wording.listing(labels)}")
    for remark in summary["remarks"]:
        console.print(remark)


def print_study(case: Case, findings: Findings, listing: bool) -> None:
    console, plans = new_console(), findings.solutions
    for warning in findings.warnings:
        print(f"Warning: {warning}", file=sys.stderr)
    console.print(wording.case_title(case), style="bold")
    if not plans:
        console.print("The study has no plans yet.")
        return
    decision, extra = findings.decision, {}
    if any(findings.restrictions.values()):
        extra["found under"] = [", ".join(findings.restrictions[plan]) for plan in plans]
    if decision and decision.chosen:
        extra["chosen"] = ["yes" * (number == findings.id_of(decision.chosen)) for number in findings.ids]
    console.print(plans_table(findings, plans, extra, findings.ids))
    if listing:
        console.print(coverage(findings))
    elif len(plans) == 1:
        print_details(console, findings, plans[0])
    else:
        _print_contrast(console, findings)
    for number, each in enumerate(decision.search.rounds if decision else (), start=1):
        shown, liked = (", ".join(str(findings.id_of(plan)) for plan in some) for some in (each.shown, each.preferred))
        limits = wording.levels(findings.problem, each.limits)
        console.print(f"Round {number} ({limits}) showed {shown}; preferred: {liked or 'none'}")


def _print_contrast(console: Console, findings: Findings) -> None:
    problem, plans = findings.problem, findings.solutions
    table = new_table()
    table.add_column()
    for number in findings.ids:
        table.add_column(f"plan {number}", justify="right", overflow="fold")
    for title, rows in _differences(problem, plans).items():
        table.add_row(Text(title, style="bold"))
        for name, cells in rows:
            table.add_row(Text(f"  {name}"), *map(Text, cells))
    console.print()
    console.print(table if table.row_count else "These plans are the same.")


def _differences(problem: Problem, plans: Sequence[Solution]) -> dict[str, list[tuple[str, list[str]]]]:
    """By topic, what is not the same in all the plans."""
    values = [problem.values(plan.point) for plan in plans]
    figures = [dict(wording.key_figures(problem, plan)) for plan in plans]
    topics = {
        "Objectives": [
            (wording.heading(each), _with_changes([by[each.name] for by in values])) for each in problem.objectives
        ],
        "Sites": [
            (wording.site_name(site), ["open" if plan.x[site.column] else "closed" for plan in plans])
            for site in problem.sites
        ],
        "Key figures": [(each.name, [by.get(each.name, "") for by in figures]) for each in problem.figures],
    }
    for objective in problem.objectives:
        parts = objective.parts.items()
        topics[f"Parts of {objective.name}"] = [
            (name, _with_changes([part.at(plan.x) for plan in plans])) for name, part in parts
        ]
    if not problem.sites:
        spreads = np.ptp([plan.x for plan in plans], axis=0)
        widest = np.argsort(-spreads, kind="stable")[:_MOST_DIFFERENCES].tolist()
        topics["Variables that differ most"] = [
            (name_at(problem.variables, at), _with_changes([plan.x[at] for plan in plans])) for at in widest
        ]
    differing = {title: [row for row in rows if len(set(row[1])) > 1] for title, rows in topics.items()}
    return {title: rows for title, rows in differing.items() if rows}


def _with_changes(values: Sequence[float]) -> list[str]:
    """Each after the first with its difference from the first."""
    texts = wording.figures([*values, *(abs(value - values[0]) for value in values)], apart=False)
    return [
        text if text == texts[0] else f"{text} ({'+' if value > values[0] else '-'}{change})"
        for value, text, change in zip(values, texts, texts[len(values) :], strict=False)
    ]
