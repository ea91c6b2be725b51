"""Solving the bundled cases, to set them against the figures of independent implementations."""

import json
from pathlib import Path

import pytest
from helpers import run_of

from mode_engine.files.cases import load_case
from mode_engine.files.restrictions import parse_scope
from mode_engine.methods.payoff import lexicographic_optima

EXAMPLES = Path(__file__).parents[1] / "examples"


def reference_of(name):
    return json.loads((Path(__file__).parent / "references" / f"{name}.json").read_text())


def changed(case, sets=None, scales=None):
    for name, value in (sets or {}).items():
        case = case.with_value(name, str(value), "test")
    for name, factor in (scales or {}).items():
        case = case.with_factor(name, factor, "test")
    return case


def problem_of(name, **sets):
    return changed(load_case(str(name)), sets).problem()


def best_plan(problem, first, *requires, solver="highs", pool=None):
    """The lexicographic optimum. It must be proven, and each objective's parts must add up to it."""
    run = run_of(problem, solver, parse_scope(problem, requires, []), pool)
    (plan,) = lexicographic_optima(run, [problem.objective_index(first)])
    assert plan.proven
    for objective, value in zip(problem.objectives, problem.values(plan.point).values(), strict=True):
        assert sum(part.at(plan.x) for part in objective.parts.values()) == pytest.approx(value, rel=1e-9)
    return plan


def best(problem, first, *requires, **how):
    return problem.values(best_plan(problem, first, *requires, **how).point)


def figures_of(problem, plan):
    return {figure.name: figure.at(plan.x) for figure in problem.figures}


def near(expected):
    """The references hold a millionth, and are rounded to two decimals."""
    return pytest.approx(expected, rel=1e-6, abs=0.01)


def limits_of(row):
    return [f"{name}>={value}" for name, value in row.get("at_least", {}).items()]
