"""Whole flows that run into millions."""

import itertools
import time

import numpy as np
import pytest
from helpers import SOLVERS_AND_AUTO, InlinePool, run_of, small_model, values_of
from lots import Lots
from mip import xsum

from mode_engine.core.errors import InfeasibleError
from mode_engine.methods.exact import exact
from mode_engine.methods.payoff import lexicographic_optima
from mode_engine.modeling.builder import Builder
from mode_engine.solving.adapter import Adapter
from mode_engine.solving.program import Answer
from mode_engine.solving.subproblem import Goal, Scope, Status, Subproblem, Tchebycheff
from mode_engine.solving.units import bulk_of


@pytest.mark.parametrize("solver", SOLVERS_AND_AUTO)
@pytest.mark.parametrize("per_tonne", [1e6, 1e8])
@pytest.mark.parametrize("seeds", [range(2), pytest.param(range(2, 60), marks=pytest.mark.slow)])
def test_the_front_is_that_of_trying_every_design(seeds, per_tonne, solver):
    for model in map(Lots, seeds):
        problem = model.problem(per_tonne, whole_flows=True)
        plans = exact(run_of(problem, solver), tolerance=0).solutions
        assert np.array(values_of(problem, plans)) == pytest.approx(np.array(model.front()), abs=1e-9)
        assert all(plan.certain for plan in plans)


def packing(litres, sites, exactly=False, most_opened=1):
    """A site is the litres in its packs, their price and its fixed cost."""
    builder = Builder()
    opened = [builder.variable("open", at, upper=most_opened, integer=True) for at in range(len(sites))]
    packs = [builder.variable("packs", at, integer=True) for at in range(len(sites))]
    for at in range(len(sites)):
        builder.require("gate", at, packs[at] <= litres * opened[at])
    filled = xsum(size * count for (size, _, _), count in zip(sites, packs, strict=True))
    builder.require("demand", (), filled == litres if exactly else filled >= litres)
    terms = (price * count + fixed * y for (_, price, fixed), count, y in zip(sites, packs, opened, strict=True))
    builder.objective("cost", "min", xsum(terms))
    return builder.problem()


def cheapest(problem, solver="auto", **options):
    [plan] = lexicographic_optima(run_of(problem, solver, **options), [0])
    return plan


@pytest.mark.parametrize("solver", SOLVERS_AND_AUTO)
@pytest.mark.parametrize(("litres", "most_opened"), [(100_000_001, 1), (100_001, 3)])
def test_a_design_that_only_fractions_can_use_gives_way_to_the_next(litres, most_opened, solver):
    plan = cheapest(packing(litres, [(2, 2, 1), (1, 1, 5)], exactly=True, most_opened=most_opened), solver)
    assert (plan.x.tolist(), plan.certain) == ([0, 1, 0, litres], True)


def test_no_design_has_whole_flows():
    with pytest.raises(InfeasibleError):
        cheapest(packing(100_000_001, [(2, 2, 1), (4, 1, 5)], exactly=True))


def test_the_whole_plan_may_be_hundreds_of_pieces_from_the_fractions():
    litres = 10**9 + 7
    dear = next(count for count in itertools.count() if (litres - 701 * count) % 709 == 0)
    plan = cheapest(packing(litres, [(701, 1, 0), (709, 1, 0)], exactly=True))
    assert dear > 100
    assert (plan.x[2:].tolist(), plan.certain) == ([dear, (litres - 701 * dear) // 709], True)


# Any of the 63 designs is as good as another. Fractions of the large pack would save 3.6 on the best plan.
TIED = [(5, 9, 0)] * 6 + [(1, 8, 0)]


def test_tied_designs_are_left_to_a_plain_search():
    plan = cheapest(packing(1_000_003, TIED))
    assert (plan.point[0], plan.certain) == (9 * 200_001, True)


def test_but_not_where_it_cannot_count_the_pieces():
    run = run_of(packing(1_000_000_003, TIED), "auto")
    [plan] = lexicographic_optima(run, [0])
    assert (plan.point[0], plan.proven, plan.bound) == (9 * 200_000_001, False, 9 * 200_000_001 - 3)


def test_a_gap_spares_that_proof():
    plan = cheapest(packing(1_000_000_003, TIED), gap=1e-6)
    assert plan.proven
    assert plan.bound <= 9 * 200_000_001 <= plan.point[0] <= plan.bound * (1 + 1e-6)


def test_a_design_whose_search_did_not_end_is_not_ruled_out():
    class Unfinished(Adapter):
        def solve(self, program):
            is_far = program.window and program.window.reach > 1000
            return Answer(Status.UNKNOWN) if is_far else super().solve(program)

    problem = packing(1_000_003, [(5, 9, 0), (1, 8, 100)])
    plan = cheapest(problem, pool=InlinePool(adapter=Unfinished), deadline=time.time() + 60)
    assert (plan.point[0], plan.proven) == (9 * 200_001, False)


def test_a_tchebycheff_distance_is_proven_to_the_precision_of_its_objectives():
    """The last piece, which fractions would share out, needs no search of its own."""
    problem = small_model(lambda x, y: ([("min", x), ("min", y)], [x + y >= 10**9 + 1]))
    goal = Goal(np.full(2, 1e-15), Tchebycheff(np.full(2, 1e-9), np.zeros(2)))
    [outcome] = run_of(problem, "auto").solve_all([Subproblem((goal,), Scope.whole(problem))])
    assert (outcome.solution.x.tolist(), outcome.solution.certain) == (pytest.approx([5e8, 5e8], rel=1e-7), True)
    assert outcome.solves == 2


def test_lorries_and_small_counts_are_no_bulk():
    builder = Builder()
    pieces, lorries = (builder.variable(name, (), integer=True) for name in ("pieces", "lorries"))
    builder.require("demand", (), pieces >= 1e6)
    builder.require("load", (), pieces <= 5e4 * lorries)
    builder.objective("cost", "min", pieces + 900 * lorries)
    assert bulk_of(builder.problem()).tolist() == [True, False]
    assert not bulk_of(packing(5000, [(2, 2, 1), (1, 1, 5)])).any()
