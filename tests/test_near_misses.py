"""A limit a hair below what a design can reach. The solvers take that design for feasible, and then lose others."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from helpers import SOLVERS_AND_AUTO, InlinePool, run_of
from lots import WEEKS, Lots

from mode_engine.methods.goals import lexicographic
from mode_engine.solving.adapter import Adapter
from mode_engine.solving.program import Answer
from mode_engine.solving.subproblem import Scope, Status, Subproblem


def fewest_setups(run, most_stock):
    scope = Scope.whole(run.problem).narrowed(np.array([np.inf, most_stock]))
    [outcome] = run.solve_all([Subproblem(lexicographic(run.problem, 0), scope)])
    return outcome


HAIRS = [(100, False, 1e-4), (1e6, False, 1e-4), (1e8, False, 1e-5), (1e6, True, 1e-6), (1e8, True, 1e-8)]
# About 1e-8 of the limit, where the solvers on their own can still lose designs. docs/limits.md says so.
FINEST = ((1e6, False, 3e-6), "auto")


@pytest.mark.parametrize(("hair", "solver"), [*itertools.product(HAIRS, SOLVERS_AND_AUTO), FINEST], ids=str)
@pytest.mark.parametrize("seeds", [(1, 7), pytest.param(range(40), marks=pytest.mark.slow)])
def test_the_next_design_on_the_front_is_found(seeds, hair, solver):
    per_tonne, whole_flows, below = hair
    for model in map(Lots, seeds):
        run = run_of(model.problem(per_tonne, whole_flows=whole_flows), solver)
        for (_, stock), following in itertools.pairwise(model.front()):
            plan = fewest_setups(run, stock - below).solution
            assert (tuple(plan.point), plan.certain) == (pytest.approx(following, abs=1e-6), True)


def test_so_it_is_where_another_integer_is_no_binary():
    for model in map(Lots, (1, 7)):
        problem = model.problem(1e6)
        run = run_of(replace(problem, upper=np.append(3.0, problem.upper[1:])), "auto")
        for (_, stock), following in itertools.pairwise(model.front()):
            assert tuple(fewest_setups(run, stock - 3e-6).solution.point) == pytest.approx(following, abs=1e-6)


def test_a_design_whose_lp_fails_is_not_ruled_out():
    class Failing(Adapter):
        """On the best design, which has a single run."""

        def solve(self, program):
            answer = super().solve(program)
            if answer.x is None or round(answer.x[:WEEKS].sum()) > 1:
                return answer
            return Answer(Status.UNKNOWN) if program.fixed else replace(answer, x=answer.x * (answer.x <= 1))

    run = run_of(Lots(0).problem(1), pool=InlinePool(adapter=Failing))
    assert fewest_setups(run, np.inf).status is Status.UNKNOWN
