"""LPs that stay in HiGHS between programs: as right as SciPy's from nothing, and loaded once."""

import math

import numpy as np
import pytest
from cases import problem_of
from covering import Covering
from helpers import run_of
from scipy.optimize import linprog

from mode_engine.methods.augmecon import augmecon
from mode_engine.solving.adapter import Adapter
from mode_engine.solving.highs import Highs
from mode_engine.solving.program import Program, Setting, SolverError
from mode_engine.solving.subproblem import Status


@pytest.fixture
def loaded(monkeypatch):
    true, models = Highs.__init__, []
    monkeypatch.setattr(Highs, "__init__", lambda lp, *given: models.append(lp) or true(lp, *given))
    return models


@pytest.mark.parametrize("seed", range(4))
def test_a_kept_lp_follows_every_change_of_costs_limits_and_fixed_columns(seed, loaded):
    model, generator = Covering(seed), np.random.default_rng(seed)
    adapter, basis = Adapter(model.problem(), Setting("highs"), relaxed=False), np.zeros(0, dtype=np.int8)
    for _ in range(60):
        costs, row = generator.choice(model.costs), model.costs[generator.integers(2)]
        limit = generator.uniform(-5, 40)
        fixed = {int(at): generator.uniform(0, 4) for at in generator.choice(12, generator.integers(3))}
        program = Program(np.append(costs, 0), [(np.append(row, 0), limit)], fixed, math.inf, basis=basis, resumes=True)
        answer, bounds = adapter.solve(program), [(fixed.get(at, 0), fixed.get(at, 4)) for at in range(12)]
        expected = linprog(costs, np.vstack([-model.rows, row]), np.append(-model.needs, limit), bounds=bounds)
        assert (answer.status is Status.OPTIMAL) == expected.success
        if expected.success:
            assert answer.value == pytest.approx(expected.fun)
            basis = answer.basis
    assert len(loaded) == 2


@pytest.mark.parametrize("name", ["planning", "facility"])
def test_a_front_loads_few_models_under_auto(name, loaded):
    assert len(augmecon(run_of(problem_of(name), "auto"), 60).solutions) > 50
    assert len(loaded) < 25


def test_a_model_that_has_failed_is_not_used_again(loaded):
    def failing(seconds):
        raise SolverError("an error in run")

    model = Covering(0)
    adapter = Adapter(model.problem(), Setting("highs"), relaxed=False)
    program = Program(np.append(model.costs[0], 0), [], {}, math.inf, basis=np.zeros(0, dtype=np.int8), resumes=True)
    adapter.solve(program)
    loaded[0].run = failing
    assert [adapter.solve(program).status for _ in range(2)] == [Status.UNKNOWN, Status.OPTIMAL]
