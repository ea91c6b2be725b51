"""The box search: the complete front where the objectives lie on lattices, and a proven cover of it elsewhere.

It suits any number of objectives, and needs no nadir. A probe that spans a box closes it or finds a point, so a
complete front takes about one solve a box. A probe that splits the box with the largest gap spreads the points.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, takewhile
from operator import ge, gt, le, lt

import numpy as np

from ..core.arrays import Flags, Floats
from ..core.dominance import points_of
from ..core.solution import Solution
from ..solving.run import Run
from ..solving.subproblem import Outcome, Subproblem
from .boxes import in_all, with_any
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
# Gaps count as of one size within a fifth.
_SIZES_PER_DOUBLING = 4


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
        self._enclosure = Enclosure(prober.lowest, scales, prober.on_lattice, tolerance)
        self._pace = Pace(run, np.maximum(spans[prober.others], 1.0), thinned=tolerance > 0)
        limited = (cost for cost, other in zip(run.problem.costs, prober.others, strict=True) if other)
        self._finite = not any(cost.coefficients[~run.problem.integer].any() for cost in limited)
        strip = _STRIP * tolerance * scales
        strip = np.where(prober.on_lattice, np.floor(strip), np.maximum(strip, 1.0))
        # The main objective is not limited.
        self._strip = np.where(prober.others, strip, -np.inf)
        self._cut_short: list[Solution] = []
        self._busy: dict[Subproblem, Probe] = {}
        self._asked: set[tuple[bytes, float | None]] = set()
        self._hollow: set[bytes] = set()
        self._add(payoff.rows)

    def front(self) -> Front:
        run = self._run
        while True:
            thrifty = self._finite and not self._tolerance and not self._pace.is_hurried(len(self._enclosure.points))
            probes, queue = self._probes(thrifty), self._pace.harmless_queue if thrifty else self._pace.queued_splits
            while run.may_queue(queue) and (probe := next(probes, None)):
                self._asked.add(_identity(probe))
                self._pace.splits += probe.splits
                subproblem = self._prober.subproblem(probe)
                self._busy[subproblem] = probe
                run.submit(subproblem)
            if not self._busy:
                return self._result()
            self._take_in([(self._busy.pop(subproblem), outcome) for subproblem, outcome in run.next_outcomes()])

    def _probes(self, thrifty: bool) -> Iterator[Probe]:
        """Until the next answer. Each is taken to be busy from then on."""
        found = len(self._enclosure.points)
        if not thrifty and self._pace.queued_splits:
            yield from takewhile(lambda _: len(self._busy) < self._pace.queued_splits, self._for_the_queue())
            if not self._run.has_room:
                return
        while True:
            splitting = not thrifty or self._pace.may_split(found)
            sweep = self._sweep(thrifty) if not splitting and len(self._payoff.rows) > 2 else ()
            for probe in chain(sweep, self._by_gap(thrifty, splitting)):
                # A split that the pace has not allowed for is only for an idle worker.
                if probe.splits and not (self._run.has_room or (thrifty and splitting)):
                    return
                yield probe
                if probe.splits:
                    break
            else:
                return

    def _sweep(self, thrifty: bool) -> Iterator[Probe]:
        """From the best in the main objective. In any other order, some solves close boxes that prove redundant."""
        boxes = self._enclosure.boxes
        boxes = boxes[np.argsort(boxes[:, self._prober.main], kind="stable")]
        regions = np.array([probe.region for probe in self._busy.values()]).reshape(-1, len(self._payoff.rows))
        spanned = boxes - self._strip
        free = ~with_any(regions, ge, spanned)
        for at in free.nonzero()[0]:
            if free[at] and (probe := self._if_new(Probe(boxes[at], spanned[at], splits=False), thrifty)):
                yield probe
                free &= ~in_all(spanned, le, probe.region)

    def _by_gap(self, thrifty: bool, splitting: bool) -> Iterator[Probe]:
        """From the largest gap down. Those that other workers span come last, and are split."""
        for corners, gaps in self._enclosure.widest_first():
            yield from self._unreached(corners, gaps, thrifty, splitting)
        splits = [probe for probe in self._busy.values() if probe.splits]
        for corners, gaps in self._enclosure.widest_first():
            spanned = self._reached(corners, self._busy.values()) & ~self._reached(corners, splits)
            for corner, gap in zip(corners[spanned], gaps[spanned], strict=True):
                box = self._enclosure.widest_box(corner)
                if box is not None and (split := self._new_split(corner, box, gap, thrifty)):
                    yield split

    def _for_the_queue(self) -> Iterator[Probe]:
        if len(self._payoff.rows) > 2:
            return self._unreached(*next(self._enclosure.widest_first()), thrifty=False, splitting=True)
        corners, gaps = self._enclosure.corners, self._enclosure.gaps
        # Gaps of about one size go in their order, since a subproblem is quickest after its neighbour.
        order = np.lexsort((corners[:, 0], -np.floor(_SIZES_PER_DOUBLING * np.log2(gaps))))
        order = order[gaps[order] >= self._tolerance]
        return self._unreached(corners[order], gaps[order], thrifty=False, splitting=True)

    def _unreached(self, corners: Floats, gaps: Floats, thrifty: bool, splitting: bool) -> Iterator[Probe]:
        """For the corners that no busy probe reaches, in their order."""
        taken = self._reached(corners, self._busy.values())
        for at in (~taken).nonzero()[0]:
            if taken[at] or (box := self._enclosure.widest_box(corners[at])) is None:
                continue
            split = self._new_split(corners[at], box, gaps[at], thrifty) if splitting else None
            if probe := split or self._if_new(Probe(box, box - self._strip, splits=False), thrifty):
                yield probe
                taken |= in_all(corners, lt, probe.reach)

    def _reached(self, corners: Floats, probes: Iterable[Probe]) -> Flags:
        reaches = np.array([probe.reach for probe in probes]).reshape(-1, len(self._payoff.rows))
        return with_any(reaches, gt, corners)

    def _if_new(self, probe: Probe, thrifty: bool) -> Probe | None:
        """None is asked twice, so that the search ends whatever the solvers answer."""
        probe = self._prober.with_goals(probe, thrifty)
        return None if _identity(probe) in self._asked else probe

    def _new_split(self, corner: Floats, box: Floats, gap: float, thrifty: bool) -> Probe | None:
        return None if box.tobytes() in self._hollow else self._if_new(self._splitting(corner, box, gap), thrifty)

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

    def _take_in(self, answers: Sequence[tuple[Probe, Outcome]]) -> None:
        prober, plans, empty = self._prober, [], []
        for probe, outcome in answers:
            if (region := prober.proven_empty(probe, outcome)) is not None:
                empty.append(region)
            if (plan := outcome.solution) and plan.proven:
                plans.append(plan if probe.breaks_ties else replace(plan, proven=False))
            elif plan:
                self._cut_short.append(plan)
            self._pace.note((probe.region - prober.steps_of(plan.point))[prober.others].tolist() if plan else None)
        self._add(plans, empty)
        if split := [probe.box for probe, _ in answers if probe.splits]:
            self._hollow.update(box.tobytes() for box in self._enclosure.still_open(np.array(split)))

    def _add(self, plans: Sequence[Solution], empty: Sequence[Floats] = ()) -> None:
        costs = points_of(plans).reshape(-1, len(self._payoff.rows))
        self._prober.add_found(plans, costs)
        points = self._prober.steps_of(costs)
        if self._prober.merges:
            # No other point is as good as an efficient one in every objective.
            empty = [*empty, *(point + 1 for point, plan in zip(points, plans, strict=True) if plan.proven)]
        self._enclosure.add(points, empty)

    def _result(self) -> Front:
        # A plan from a solve that was cut short is likely to be dominated, so it is listed only for want of others.
        if len(self._prober.found) == len(self._payoff.rows):
            self._add(self._cut_short)
        gap = self._enclosure.gap
        doubtful = gap > _NO_BOUND or (gap == 0 and self._run.stopped == "solver_failure")
        return Front.of(list(map(self._with_proof, self._prober.found)), self._payoff, None if doubtful else gap)

    def _with_proof(self, plan: Solution) -> Solution:
        if plan.proven or self._enclosure.may_be_beaten(self._prober.steps_of(plan.point)):
            return plan
        return replace(plan, proven=True, gap=0.0)


def _identity(probe: Probe) -> tuple[bytes, float | None]:
    return probe.region.tobytes(), probe.weight
