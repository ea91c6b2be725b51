"""Branch and bound on a warm LP, which keeps its leaves for the next program.

The programs of a front differ in a limit or two. So the leaves of the last tree are a good way to divide the next one,
each leaf's basis is nearly optimal, and its duals often close it with no LP at all. No leaf is closed on a solver's
word alone: its bound is worked out from its duals.
"""

import math
import time
from bisect import insort
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from ..core import tolerances
from ..core.arrays import Floats, Ints
from .highs import ANY_PIVOTS, Load
from .layout import Layout
from .leaves import Leaf, LeafSolver, prices_in
from .program import Answer, Program
from .subproblem import Basis, Status

# A brief search may solve so many LPs, or so many times those of the longest search that has ended.
_BRIEF_LPS, _PATIENCE = 400, 4
# It gets so many times as long where the solvers are far slower: most integers are flows, or a few gate many columns.
_WHERE_IT_EXCELS, _FEW_INTEGERS, _MANY_COLUMNS_EACH = 10, 100, 20
_MOST_BYTES = 500_000_000
_MOST_KINDS, _MOST_LEAVES_KEPT = 6, 400
# Old leaves are dropped once they are so many times those of a new tree.
_OVERGROWN = 2.5
# The program has moved too far if an old leaf takes this share of a new tree's pivots, or if all of them would at its
# pace take so many trees' pivots. Most need no LP at all.
_STALE, _STALE_FOR_ALL, _LEAST_PIVOTS = 0.15, 3, 50
# Of the integers' mean cost. One that costs nothing itself still moves the flows.
_LEAST_SIZE = 0.1
# Finer than a solver's, so that no flow passes a closed gate.
_WHOLE = 1e-9


class Rank(IntEnum):
    """Fractions of the lowest go first. An amount is a whole flow or a total of them, and a detail any other flow."""

    GATE, CHOICE, AMOUNT, DETAIL = range(4)


class Standing(NamedTuple):
    """`reach` is the bound of the lowest open leaf or, while a search still dives, the value to beat."""

    lps: int
    pivots: int
    reach: float
    root: Basis | None


CallsOff = Callable[[Standing], bool]


@dataclass(eq=False)
class _Lore:
    """From programs of one kind. The bounds of the `leaves` hold in the `layout`.

    `gains` and `tries` are the pseudocosts, down and up, of each integer.
    """

    layout: Layout
    gains: Floats
    tries: Floats
    leaves: list[Leaf] = field(default_factory=list)
    root: Basis | None = None
    fresh_leaves: int = 0
    fresh_pivots: int = 0

    def divides(self, root: Leaf) -> bool:
        return bool(self.leaves) and self.leaves[0].root == root.root

    def pivots_for_an_old_leaf(self) -> int:
        return max(int(self.fresh_pivots * min(_STALE, _STALE_FOR_ALL / len(self.leaves))), _LEAST_PIVOTS)

    def handed_on(self, rows: int) -> "_Lore":
        """To programs with so many more rows, which have no price yet."""
        duals = np.pad(np.array([leaf.duals for leaf in self.leaves]), ((0, 0), (0, rows)))
        leaves = [replace(leaf, duals=own) for leaf, own in zip(self.leaves, duals, strict=True)]
        return replace(self, gains=self.gains.copy(), tries=self.tries.copy(), leaves=leaves)

    def pseudocosts(self, costs: Floats) -> Floats:
        """An integer that has not been tried is taken to gain as much for its cost as the others have."""
        sizes = np.abs(costs) + (_LEAST_SIZE * np.abs(costs).mean() or 1.0)
        rate = self.gains.sum() / ((self.tries * sizes).sum() or 1.0) or 1.0
        return np.where(self.tries > 0, self.gains / np.maximum(self.tries, 1), rate * sizes)


class Tree:
    """The `ranks` have an entry for each integer. A first program without a basis begins from this `basis`."""

    def __init__(self, ranks: Ints, basis: Basis | None = None) -> None:
        self._ranks = ranks
        self._lore: dict[bytes, _Lore] = {}
        self._winning_basis = basis
        self._longest = 0

    def solve(self, layout: Layout, program: Program, load: Load, calls_off: CallsOff) -> Answer:
        """FEASIBLE or UNKNOWN if it gives up, or is called off."""
        lp = LeafSolver(layout, load)
        root = lp.root()
        lore = self._lore_of(layout, program, root)
        search = _Search(lp, program, lore, self._ranks, self._most_lps(layout, program), calls_off)
        root = replace(root, basis=self._nearest_basis(program, lore))
        reusable = lore.divides(root) and len(lore.leaves) <= _OVERGROWN * lore.fresh_leaves
        # The last program's best leaf is the likeliest to hold a good plan.
        old = lp.carried_over(sorted(lore.leaves, key=_promise), lore.layout) if reusable else []
        if not (old and search.close_all(old, lore.pivots_for_an_old_leaf())):
            pivots, lore.leaves = lp.pivots, []
            if not search.close_all([root], ANY_PIVOTS):
                return search.given_up()
            lore.fresh_leaves, lore.fresh_pivots = len(search.closed), lp.pivots - pivots
        self._longest = max(self._longest, search.lps)
        lore.layout, lore.leaves = layout, search.closed if len(search.closed) <= _MOST_LEAVES_KEPT else []
        self._winning_basis = min(search.closed, key=lambda leaf: leaf.bound).basis
        return replace(search.answer(), basis=self._winning_basis)

    def _most_lps(self, layout: Layout, program: Program) -> float:
        """Each leaves a basis, its duals, and one side of its integers' bounds in memory."""
        height, width = layout.matrix.shape
        fitting = _MOST_BYTES / (height + width + (height + len(self._ranks)) * layout.costs.itemsize)
        return float(min(fitting, self._brief_lps(width) if program.brief else math.inf))

    def _brief_lps(self, width: int) -> int:
        count, flows = len(self._ranks), np.sum(self._ranks >= Rank.AMOUNT)
        excels = 2 * flows > count or count <= min(_FEW_INTEGERS, width / _MANY_COLUMNS_EACH)
        return max(_BRIEF_LPS * (_WHERE_IT_EXCELS if excels else 1), _PATIENCE * self._longest)

    def _nearest_basis(self, program: Program, lore: _Lore) -> Basis | None:
        """A program with fixed integers usually breaks the ties of the last."""
        first = self._winning_basis if program.fixed else lore.root
        return next((each for each in (first, program.basis, self._winning_basis) if each is not None), None)

    def _lore_of(self, layout: Layout, program: Program, root: Leaf) -> _Lore:
        signs = np.sign([program.costs, *(row for row, _ in program.rows)]).astype(np.int8)
        kind, shape = signs.tobytes(), (2, len(root.lower))
        lore = self._lore.pop(kind, _Lore(layout, np.zeros(shape), np.zeros(shape)))
        # A front begins with the leaves of its payoff table, which has the same goal and no limits.
        unlimited = self._lore.get(signs[0].tobytes())
        if unlimited and unlimited.divides(root) and not lore.divides(root):
            lore = unlimited.handed_on(len(program.rows))
            # Once only, or a tree that is too large to keep would fall back on them each time.
            unlimited.leaves = []
        self._lore[kind] = lore
        if len(self._lore) > _MOST_KINDS:
            del self._lore[next(iter(self._lore))]
        return lore


class _Search:
    """Dives until it betters its plan, upwards first, since opening a site is seldom infeasible.

    From then on the lowest bound goes first, so that it branches on no leaf that the optimum would have closed.
    """

    def __init__(
        self, lp: LeafSolver, program: Program, lore: _Lore, ranks: Ints, most_lps: float, calls_off: CallsOff
    ) -> None:
        self._lp, self._program, self._lore, self._ranks, self._calls_off = lp, program, lore, ranks, calls_off
        self._deadline = time.perf_counter() + program.seconds
        self.lps, self._most_lps = 0, most_lps
        self._best: Floats | None = None
        self._value, self._noise = program.cutoff, 0.0
        self._open: list[Leaf] = []
        self._is_diving = True
        self.closed: list[Leaf] = []
        if program.start is not None:
            self._offer(program.start)

    def close_all(self, leaves: list[Leaf], pivots_each: int) -> bool:
        """The leaves must cover the program between them. The last goes first."""
        *others, winner = leaves
        self._open, self.closed, self._is_diving = [*sorted(others, key=_promise), winner], [], True
        while self._open:
            leaf = self._open[-1]
            if leaf.bound >= self._enough:
                self.closed.append(self._open.pop())
                continue
            reach = self._value if self._is_diving else leaf.bound
            if math.isfinite(reach) and self._calls_off(Standing(self.lps, self._lp.pivots, reach, self._lore.root)):
                return False
            self.lps += 1
            seconds = self._deadline - time.perf_counter()
            if self.lps > self._most_lps or seconds < 0:
                return False
            solved = self._lp.solve(leaf, self._near, seconds, ANY_PIVOTS if leaf.branching else pivots_each)
            if not solved:
                return False
            self._open.pop()
            self._learn(leaf, solved[0])
            self._take_in(*solved, is_root=len(leaves) == 1 and not leaf.branching)
        return True

    def answer(self) -> Answer:
        bound = min(leaf.bound for leaf in self.closed)
        if self._best is None:
            return Answer(Status.INFEASIBLE)
        # Some leaf holds the best plan, so some bound must be as low.
        if bound > self._near:
            return Answer(Status.UNKNOWN)
        near = [leaf for leaf in self.closed if leaf.bound <= self._near]
        held = self._lp.agreed(near, self._near)
        prices = prices_in(near, len(self._program.rows)) if self._program.wants_prices else None
        return Answer(Status.OPTIMAL, self._best, min(bound, self._value), held=held, prices=prices)

    def given_up(self) -> Answer:
        if self._best is None:
            return Answer(Status.UNKNOWN)
        return Answer(Status.FEASIBLE, self._best, min(leaf.bound for leaf in (*self._open, *self.closed)))

    @property
    def _enough(self) -> float:
        """A leaf with such a bound has no better plan."""
        if self._best is None:
            return self._value
        # On a lattice, the noise of a large value can be more than a step.
        gap = self._program.absolute_gap or self._noise / tolerances.NEAR
        return self._value - max(gap, self._program.relative_gap * abs(self._value))

    @property
    def _near(self) -> float:
        return self._value + tolerances.NEAR * self._noise

    def _offer(self, x: Floats) -> None:
        costs = self._program.costs
        if (value := float(costs @ x)) < self._value:
            self._best, self._value = x, value
            self._noise = tolerances.FEASIBILITY + tolerances.PROOF * float(np.abs(costs) @ np.abs(x))

    def _take_in(self, leaf: Leaf, x: Floats | None, is_root: bool) -> None:
        if is_root:
            self._lore.root = leaf.basis
        if x is None or leaf.bound >= self._enough:
            self.closed.append(leaf)
            return
        values = np.clip(x[self._lp.whole], leaf.lower, leaf.upper)
        shares = np.array([values % 1, 1 - values % 1])
        fractional = np.flatnonzero(shares.min(axis=0) > _WHOLE)
        if not fractional.size:
            self._offer(x)
            self.closed.append(leaf)
            self._end_the_dive()
            return
        fractional = fractional[self._ranks[fractional] == self._ranks[fractional].min()]
        expected = self._lore.pseudocosts(self._program.costs[self._lp.whole]) * shares
        at = int(fractional[np.maximum(expected[:, fractional], tolerances.FEASIBILITY).prod(axis=0).argmax()])
        # Below an amount, a dive can go on for thousands of leaves that gain next to nothing.
        if self._is_diving and self._ranks[at] >= Rank.AMOUNT and self._best is not None:
            self._end_the_dive()
        lower, upper = leaf.lower.copy(), leaf.upper.copy()
        lower[at], upper[at] = math.ceil(values[at]), math.floor(values[at])
        self._queue(replace(leaf, upper=upper, branching=(0, at, shares[0, at])))
        self._queue(replace(leaf, lower=lower, branching=(1, at, shares[1, at])))

    def _end_the_dive(self) -> None:
        self._open.sort(key=_promise)
        self._is_diving = False

    def _queue(self, leaf: Leaf) -> None:
        if self._is_diving:
            self._open.append(leaf)
        else:
            insort(self._open, leaf, key=_promise)

    def _learn(self, child: Leaf, solved: Leaf) -> None:
        gain = min(solved.bound, self._near) - child.bound
        if child.branching and math.isfinite(gain):
            side, at, share = child.branching
            self._lore.gains[side, at] += max(gain, 0.0) / max(share, tolerances.FEASIBILITY)
            self._lore.tries[side, at] += 1


def _promise(leaf: Leaf) -> float:
    """The open leaves are taken from the end of their list."""
    return -leaf.bound
