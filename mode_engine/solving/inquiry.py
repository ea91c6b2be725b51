"""Answers one subproblem, and believes a solver only as far as its answer can be checked."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import product

import numpy as np

from ..core import tolerances
from ..core.arrays import Floats
from ..core.solution import Solution, relative_gap
from .bases import Bases
from .program import FINISHING_SECONDS, Answer, Prices, Program, Setting, unlike
from .searches import Searches, Tally
from .stage import Stage, fences_of
from .subproblem import Basis, Options, Outcome, Status, Subproblem

_MOST_NEAR_MISSES = 16


@dataclass(frozen=True, eq=False)
class _Finding:
    """No plan with other values for the integers in `held` comes near it."""

    status: Status
    x: Floats | None = None
    gap: float | None = None
    bound: float = -math.inf
    failure: str | None = None
    held: Mapping[int, float] = field(default_factory=dict)
    prices: Prices | None = None


class Inquiry:
    def __init__(self, searches: Searches, bases: Bases, options: Options, tally: Tally) -> None:
        self._problem, self._searches, self._options, self._tally = searches.problem, searches, options, tally
        self._bases = bases

    def outcome(self, subproblem: Subproblem, x: Floats | None) -> Outcome:
        """From the start x, in place of the subproblem's own."""
        problem, tally = self._problem, self._tally
        fences = fences_of(problem, subproblem.scope)
        gaps: list[float] = []
        bounds: list[float] = []
        held: dict[int, float] = {}
        tied_costs: Floats | None = None
        self._bases.begin(subproblem, self._options)
        for position, goal in enumerate(subproblem.goals):
            stage = Stage(problem, goal, fences, {**held, **subproblem.scope.fixed})
            start, quick = x if position else stage.checked_start(x), None
            is_last = position == len(subproblem.goals) - 1
            may_spare_a_search = self._searches.has_designs and not self._options.gap and not is_last
            if start is not None and tied_costs is not None and stage.is_settled_by(start, tied_costs):
                quick = _Finding(Status.OPTIMAL, start, 0.0, stage.value(start))
            elif start is not None and 0 < len(held) == np.count_nonzero(problem.integer):
                quick = self._with_design_of(stage, start)
            elif start is not None and may_spare_a_search and not self._searches.takes_shortcut(self._options):
                quick = self._against_rivals(stage, start)
            finding = quick or self._optimise(stage, start, wants_prices=subproblem.in_series and not is_last)
            held |= finding.held
            if finding.x is None:
                return Outcome(finding.status, None, tally.solves, position, finding.failure, seconds=tally.seconds)
            x = finding.x
            self._bases.pass_on(x, is_first_goal=not position)
            gaps += [] if finding.gap is None else [finding.gap]
            bounds.append(stage.in_costs(finding.bound))
            if finding.status is not Status.OPTIMAL or is_last:
                break
            fences = stage.holding(x)
            tied_costs = stage.tied_costs(x, finding.prices) if finding.prices else None
        assert x is not None
        proven = finding.status is Status.OPTIMAL
        cause = next((doubt.cause for doubt in self._searches.doubts if doubt.holds_for(x)), None)
        solution = Solution(x, problem.point(x), proven, max(gaps, default=None), bounds[0], cause)
        failure, basis = finding.failure, self._bases.for_others
        return Outcome(finding.status, solution, tally.solves, failure=failure, seconds=tally.seconds, basis=basis)

    def _with_design_of(self, stage: Stage, x: Floats) -> _Finding | None:
        """The optimum, given that no other design can be one."""
        setting = self._searches.first_setting(self._options)
        plan = self._completed(stage, setting, x, self._bases.current, tolerances.TIGHT_SLACKS)
        if plan is None or stage.value(plan) > stage.value(x) + stage.noise(x):
            return None
        whole = np.flatnonzero(self._problem.integer)
        design = dict(zip(whole.tolist(), plan[whole].tolist(), strict=True))
        return _Finding(Status.OPTIMAL, plan, 0.0, stage.value(plan), held=design)

    def _against_rivals(self, stage: Stage, start: Floats) -> _Finding | None:
        """Searches every design but the start's. If none comes near that, the later goals need no search at all."""
        if self._options.seconds_left() <= 0 or not (own := self._with_design_of(stage, start)):
            return None
        assert own.x is not None
        setting, program = self._searches.first_setting(self._options), stage.rivals(self._options, own.x)
        answer = self._searches.ask(setting, program, self._tally)
        in_time = self._options.seconds_left() > 0
        if in_time and (
            answer.status is Status.INFEASIBLE or (answer.status is Status.OPTIMAL and answer.bound >= program.cutoff)
        ):
            return own
        best = min([own.x, *self._plans(stage, setting, answer)[:1]], key=stage.value)
        reached, bound = stage.value(best), min(answer.bound, own.bound)
        if answer.status is Status.OPTIMAL and abs(reached - bound) <= stage.noise(best):
            return _Finding(Status.OPTIMAL, best, 0.0, reached)
        bound = bound if bound <= reached else -math.inf
        return None if in_time else _Finding(Status.FEASIBLE, best, relative_gap(reached, bound), bound)

    def _optimise(self, stage: Stage, best: Floats | None, wants_prices: bool) -> _Finding:
        """Tries the settings in turn, until one gives an answer that no checked plan contradicts."""
        options, bound, failure, basis = self._options, -math.inf, None, self._bases.for_search
        for setting, slack in self._searches.attempts(options):
            if options.seconds_left() <= 0:
                break
            is_loose = slack not in tolerances.TIGHT_SLACKS
            if failure and is_loose:
                basis = None
            # A second tight slack is worth a few pivots, and not a whole solve.
            elif failure and basis is None:
                continue
            origin = None if failure else stage.with_distance(self._bases.origin)
            program = stage.program(options, best, slack)
            program = replace(
                program, basis=basis, origin=origin, resumes=self._bases.may_borrow, wants_prices=wants_prices
            )
            answer, plans = self._searched(stage, setting, program, complete=is_loose)
            if answer.status is Status.UNBOUNDED and stage.may_be_unbounded():
                return _Finding(Status.UNBOUNDED)
            # CBC also says infeasible when its time runs out in preprocessing.
            if answer.status is Status.INFEASIBLE and best is None and is_loose and options.seconds_left() > 0:
                plan = self._plan_of_another(stage, answer.solver or setting.solver, program)
                return _Finding(Status.INFEASIBLE) if plan is None else self._optimise(stage, plan, wants_prices)
            if plans and (best is None or stage.value(plans[0]) <= stage.value(best) + stage.noise(best)):
                best = plans[0]
            if best is not None and answer.x is not None:
                reached, noise = min(map(stage.value, [best, *plans])), stage.noise(best)
                if answer.bound <= reached + noise:
                    bound = max(bound, answer.bound)
                    if reached - bound <= noise:
                        held = {column: value for column, value in answer.held.items() if best[column] == value}
                        return _Finding(Status.OPTIMAL, best, 0.0, reached, held=held, prices=answer.prices)
                    if reached - bound <= noise + options.gap * abs(reached):
                        return _Finding(Status.OPTIMAL, best, relative_gap(reached, bound), bound)
            failure = answer.failure or f"{setting.solver} gave no answer that passed the check"
            # With no plan in sight, the fault is seldom in the last digits.
            if answer.basis is not None or best is None:
                basis = answer.basis
        if options.seconds_left() <= 0:
            failure = None
        if best is None:
            return _Finding(Status.UNKNOWN, failure=failure)
        return _Finding(Status.FEASIBLE, best, relative_gap(stage.value(best), bound), bound, failure)

    def _plan_of_another(self, stage: Stage, solver: str, program: Program) -> Floats | None:
        """Where that solver has found none. Another solver's proof may take far longer, so it is not awaited."""
        patience = max(self._tally.seconds, FINISHING_SECONDS)
        for other in self._searches.second_opinions(solver):
            brief = replace(program, seconds=min(patience, max(self._options.seconds_left(), 0.0)))
            if plans := self._plans(stage, other, self._searches.ask(other, brief, self._tally)):
                return plans[0]
        return None

    def _searched(
        self, stage: Stage, setting: Setting, program: Program, complete: bool
    ) -> tuple[Answer, list[Floats]]:
        """With its valid plans. A design that just misses a limit is ruled out, and the same search is asked again.

        Another solver might find that it misses, and then drop its whole branch with the designs that do not.
        """
        for _ in range(_MOST_NEAR_MISSES):
            answer = self._searches.ask(setting, program, self._tally)
            plans = self._plans(stage, setting, answer, complete)
            if plans or not self._is_near_miss(stage, setting, program, answer):
                break
            assert answer.x is not None
            row = unlike(self._problem.rounded(answer.x), self._searches.binaries)
            program = replace(program, rows=[*program.rows, row], seconds=self._options.seconds_left())
        return answer, plans

    def _is_near_miss(self, stage: Stage, setting: Setting, program: Program, answer: Answer) -> bool:
        """Whether the answer's binaries leave no plan, even with fractions for the other integers."""
        seconds, binaries = self._options.seconds_left(), self._searches.binaries
        if answer.x is None or self._searches.all_whole or not binaries.any() or seconds <= 0:
            return False
        if program.start is not None and np.array_equal(program.start[:-1][binaries], answer.x[binaries].round()):
            return False
        completion = stage.completion(answer.x, binaries, tolerances.ROUNDOFF, seconds)
        return self._searches.ask_lp(setting, completion, self._options, self._tally).status is Status.INFEASIBLE

    def _plans(self, stage: Stage, setting: Setting, answer: Answer, complete: bool = True) -> list[Floats]:
        """The valid plans with the answer's integers, the most exact first.

        An integer within tolerance of 0 can let flow through, so the continuous part is solved again.
        """
        if answer.x is None:
            return []
        if not complete or self._searches.all_whole:
            return _found(self._checked(stage, answer))
        basis = self._bases.after(answer)
        exact = self._completed(stage, setting, answer.x, basis, tolerances.TIGHT_SLACKS)
        if exact is not None and abs(stage.value(exact) - answer.bound) <= stage.noise(exact):
            return [exact]
        if (loose := self._checked(stage, answer)) is None:
            loose = self._completed(stage, setting, answer.x, basis, (tolerances.ROUNDOFF,))
        return _found(exact, loose)

    def _completed(
        self, stage: Stage, setting: Setting, x: Floats, basis: Basis | None, slacks: Sequence[float]
    ) -> Floats | None:
        """The best plan with the integers of x, at the first slack that gives one: from the basis, then from none."""
        for begin, slack in product([None] if basis is None else [basis, None], slacks):
            seconds = max(self._options.seconds_left(), FINISHING_SECONDS)
            program = stage.completion(x, self._problem.integer, slack, seconds)
            program = replace(program, basis=begin, resumes=self._bases.may_borrow)
            answer = self._searches.ask_lp(setting, program, self._options, self._tally)
            if answer.status is Status.OPTIMAL and (plan := self._checked(stage, answer)) is not None:
                return plan
        return None

    def _checked(self, stage: Stage, answer: Answer) -> Floats | None:
        if (plan := stage.checked(answer.x)) is not None:
            self._bases.note(plan, answer)
        return plan


def _found(*plans: Floats | None) -> list[Floats]:
    return [plan for plan in plans if plan is not None]
