"""Improves a plan by changing one design variable at a time, and letting a dive settle what depends on it."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

import numpy as np

from ..core import tolerances
from ..core.arrays import Floats
from ..core.designs import Designs
from ..solving.dive import Dive
from ..solving.errand import HasTime, Strand
from ..solving.run import Run
from ..solving.subproblem import Outcome, Subproblem
from .strands import Strands

# Fixed, so that the plan does not depend on the number of workers.
_MOVES_AT_ONCE = 4
# NumPy takes hardly longer over so many than over one.
_MOVES_PREPARED = 16


def improved(run: Run, subproblem: Subproblem, best: Outcome, most_moves: int, deadline: float) -> Outcome:
    designs = Designs(run.problem, subproblem.scope.fixed)
    strands: Strands[Outcome] = Strands(run, deadline)
    search = improving(designs, subproblem, best, most_moves, lambda: run.has_time(deadline))
    return strands.awaited(strands.begin(search))


def improving(
    designs: Designs, subproblem: Subproblem, best: Outcome, most_moves: int, has_time: HasTime
) -> Strand[Outcome]:
    """From the outcome of a dive on one goal, until no move helps, or the moves or the time are spent."""
    (goal,) = subproblem.goals
    # Moves that have failed before come last, so that one gain does not start the whole round again.
    failures = np.zeros(len(designs.columns))
    moves = _moves(designs, best, failures)
    while most_moves > 0 and has_time() and (batch := list(islice(moves, _MOVES_AT_ONCE))):
        assert best.solution and best.warmth
        value = goal.value(best.solution.point)
        cutoff = value - tolerances.DISTINCT * abs(value)
        outcomes = yield [replace(subproblem, heuristic=Dive(wish, best.warmth.basis, cutoff)) for _, wish in batch]
        most_moves -= len(batch)
        values = [goal.value(outcome.solution.point) if outcome.solution else np.inf for outcome in outcomes]
        failures[[gene for (gene, _), reached in zip(batch, values, strict=True) if reached >= cutoff]] += 1
        if min(values) < cutoff:
            best = outcomes[int(np.argmin(values))]
            moves = _moves(designs, best, failures.copy())
    return best


def _moves(designs: Designs, outcome: Outcome, failures: Floats) -> Iterator[tuple[int, Floats]]:
    """Each changed variable with a wish, by the gain that its reduced cost promises. Leaders come first."""
    assert outcome.solution and outcome.warmth
    design, reduced = outcome.solution.x[designs.columns], outcome.warmth.reduced
    genes = np.tile(np.arange(len(design)), 2)
    steps = np.repeat([-1.0, 1.0], len(design))
    values, promise = design[genes] + steps, reduced[genes] * steps
    allowed = designs.movable[genes] & (designs.lower[genes] <= values) & (values <= designs.upper[genes])
    order = np.lexsort((promise, steps, ~designs.leads[genes], failures[genes]))
    order = order[allowed[order]]
    for start in range(0, len(order), _MOVES_PREPARED):
        some = order[start : start + _MOVES_PREPARED]
        changed = np.arange(len(design)) == genes[some, None]
        wishes = designs.loosened(np.where(changed, values[some, None], design), changed)
        # A swap: what closes may be replaced, and what opens may replace.
        others = designs.leads & ~changed & ((design == designs.lower) == (steps[some, None] < 0))
        swaps = np.where(others, np.nan, designs.loosened(wishes, changed | others))
        for gene, gain, wish, swap in zip(genes[some].tolist(), -promise[some], wishes, swaps, strict=True):
            # By convexity, a move that frees nothing gains no more than it promises.
            if gain > 0 or np.isnan(wish).any():
                yield gene, wish
            if designs.leads[gene]:
                yield gene, swap
