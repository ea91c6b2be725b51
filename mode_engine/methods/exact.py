"""The box search: the complete front where the objectives lie on lattices, and a proven cover of it elsewhere.

It suits any number of objectives, and needs no nadir. A probe that spans a box closes it or finds a point, so a
complete front takes about one solve a box. A probe that splits the box with the largest gap spreads the points.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain
from operator import le, lt

import numpy as np

from ..core.arrays import Floats
from ..core.solution import Solution
from ..solving.run import Run
from ..solving.subproblem import Outcome, Subproblem
from .boxes import in_all
from .enclosure import Enclosure
from .front import Front
from .pace import Pace
from .payoff import Payoff, scouted_payoff
from .probes import Probe, Prober

CONTINUOUS_TOLERANCE = 0.01
# A spanning probe leaves a strip along its box's edge, this share of the tolerance wide.
_STRIP = 0.9
# As a lattice's range where the payoff table has none, so that only a plan that is no worse in it counts as a match.
_NO_RANGE = 1e-12
_NO_BOUND = 1e11


def exact(run: Run, tolerance: float | None = None) -> Front:
    """Searches until the coverage gap is below the tolerance, which is by default 0 for objectives of integers."""
    payoff = scouted_payoff(run)
    if not all(math.isfinite(row.bound) for row in payoff.rows):
        return Front.of(payoff.rows, payoff)
    if tolerance is None:
        continuous = any(cost.coefficients[~run.problem.integer].any() for cost in run.problem.costs)
        tolerance = CONTINUOUS_TOLERANCE if continuous else 0.0
    return _BoxSearch(run, payoff, tolerance).front()


class _BoxSearch:
    def __init__(self, run: Run, payoff: Payoff, tolerance: float) -> None:
        self._run, self._payoff, self._tolerance = run, payoff, tolerance
        self._prober = prober = Prober(run, payoff)
        spans = prober.steps_of(payoff.worst) - prober.steps_of(payoff.ideal)
        scales = np.where(prober.on_lattice, np.maximum(spans, _NO_RANGE), payoff.ranges / payoff.resolution)
        self._enclosure = Enclosure(prober.lowest, scales, prober.on_lattice)
        self._pace = Pace(run, np.maximum(spans[prober.others], 1.0))
        limited = (cost for cost, other in zip(run.problem.costs, prober.others, strict=True) if other)
        self._finite = not any(cost.coefficients[~run.problem.integer].any() for cost in limited)
        self._found: list[Solution] = []
        self._points = np.empty((0, len(scales)))
        self._cut_short: list[Solution] = []
        self._busy: dict[Subproblem, Probe] = {}
        self._asked: set[tuple[bytes, float | None]] = set()
        self._hollow: set[bytes] = set()
        for row in payoff.rows:
            self._add(row)

    def front(self) -> Front:
        run = self._run
        while True:
            while run.may_queue and (probe := self._next_probe()) and (run.has_room or not probe.splits):
                self._asked.add(_identity(probe))
                subproblem = self._prober.subproblem(probe, self._found, self._points)
                self._busy[subproblem] = probe
                run.submit(subproblem)
            if not self._busy:
                return self._result()
            subproblem, outcome = run.next_outcome()
            self._take_in(self._busy.pop(subproblem), outcome)

    def _next_probe(self) -> Probe | None:
        found = len(self._enclosure.points)
        thrifty = self._finite and not self._tolerance and not self._pace.is_hurried(found)
        splitting = not thrifty or self._pace.may_split(found)
        sweep = self._sweep() if not splitting and len(self._payoff.rows) > 2 else ()
        probes = (self._prober.with_goals(probe, thrifty) for probe in chain(sweep, self._by_gap(splitting)))
        # Never one that was asked before, so that the search ends whatever the solvers answer.
        return next((probe for probe in probes if _identity(probe) not in self._asked), None)

    def _sweep(self) -> Iterator[Probe]:
        """From the best in the main objective. In any other order, some solves close boxes that prove redundant."""
        boxes = self._enclosure.boxes[np.argsort(self._enclosure.boxes[:, self._prober.main], kind="stable")]
        regions = np.array([probe.region for probe in self._busy.values()]).reshape(-1, len(self._payoff.rows))
        covered = in_all(self._spanned(boxes)[:, None], le, regions).any(axis=1)
        return map(self._spanning, boxes[~covered])

    def _by_gap(self, splitting: bool) -> Iterator[Probe]:
        """From the largest gap down. Those that other workers span come last, and are split."""
        enclosure = self._enclosure
        order = np.argsort(-enclosure.gaps, kind="stable")
        order = order[enclosure.gaps[order] >= self._tolerance]
        # A probe stops at the plan that ends its box, and so tells nothing of the boxes beyond.
        reaches = np.array([np.minimum(probe.region, probe.box) for probe in self._busy.values()])
        within = in_all(enclosure.corners[order, None], lt, reaches.reshape(-1, len(self._payoff.rows)))
        free = np.asarray(~within.any(axis=1))
        being_split = within[:, [probe.splits for probe in self._busy.values()]].any(axis=1)
        for at in (*np.flatnonzero(free), *np.flatnonzero(~free & ~being_split)):
            corner, gap = enclosure.corners[order[at]], enclosure.gaps[order[at]]
            if (box := enclosure.widest_box(corner)) is None:
                continue
            if (splitting or not free[at]) and box.tobytes() not in self._hollow:
                yield self._splitting(corner, box, gap)
            if free[at]:
                yield self._spanning(box)

    def _spanning(self, box: Floats) -> Probe:
        return Probe(box, self._spanned(box), splits=False)

    def _spanned(self, boxes: Floats) -> Floats:
        strip = _STRIP * self._tolerance * self._enclosure.scales
        regions = boxes - np.where(self._prober.on_lattice, np.floor(strip), np.maximum(strip, 1.0))
        return np.where(self._prober.others, regions, np.inf)

    def _splitting(self, corner: Floats, box: Floats, gap: float) -> Probe:
        """Through the middle, or so that both parts can be cut into equal pieces just below the tolerance."""
        enclosure, share = self._enclosure, 0.5
        if self._tolerance:
            pieces = gap // (_STRIP * self._tolerance) + 1
            share = pieces // 2 / pieces
        sides = np.minimum(box, enclosure.points.max(axis=0)) - corner
        region = corner + np.maximum(sides * share, 1.0)
        region = np.where(self._prober.on_lattice, np.ceil(region), region)
        # Near the worst values seen, limits would only creep outward.
        beyond = np.isinf(box) & (sides < np.maximum(gap * enclosure.scales, 1.0))
        return Probe(box, np.where(self._prober.others & ~beyond, region, np.inf), splits=True)

    def _take_in(self, probe: Probe, outcome: Outcome) -> None:
        prober, plan = self._prober, outcome.solution
        empty = [] if (region := prober.proven_empty(probe, outcome)) is None else [region]
        if plan and plan.proven:
            self._add(plan if probe.breaks_ties else replace(plan, proven=False), empty)
        elif empty:
            self._enclosure.add_empty(np.array(empty))
        if plan and not plan.proven:
            self._cut_short.append(plan)
        self._pace.note(probe.splits, (probe.region - prober.steps_of(plan.point))[prober.others] if plan else None)
        if probe.splits and self._enclosure.is_open(probe.box):
            self._hollow.add(probe.box.tobytes())

    def _add(self, plan: Solution, empty: Sequence[Floats] = ()) -> None:
        point = self._prober.steps_of(plan.point)
        self._found.append(plan)
        self._points = np.concatenate([self._points, plan.point[None]])
        self._enclosure.add_point(point)
        if plan.proven and self._prober.merges:
            # No plan is better by a step in one objective and as good in the others.
            empty = [*empty, *(point + 1 - np.eye(len(point)))]
        if empty:
            self._enclosure.add_empty(np.array(empty))

    def _result(self) -> Front:
        # A plan from a solve that was cut short is likely to be dominated, so it is listed only for want of others.
        if len(self._found) == len(self._payoff.rows):
            for plan in self._cut_short:
                self._add(plan)
        gap = self._enclosure.gap
        doubtful = gap > _NO_BOUND or (gap == 0 and self._run.stopped == "solver_failure")
        return Front.of(list(map(self._with_proof, self._found)), self._payoff, None if doubtful else gap)

    def _with_proof(self, plan: Solution) -> Solution:
        if plan.proven or self._enclosure.may_be_beaten(self._prober.steps_of(plan.point)):
            return plan
        return replace(plan, proven=True, gap=0.0)


def _identity(probe: Probe) -> tuple[bytes, float | None]:
    return probe.region.tobytes(), probe.weight
