"""Answers subproblems, and believes a solver only as far as its answer can be checked."""

import math
import time
from collections import deque
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial

import numpy as np

from ..core import tolerances
from ..core.arrays import Floats
from ..core.problem import Problem
from ..core.solution import Solution, relative_gap
from . import enumeration
from .adapter import Adapter
from .drafts import is_large
from .gates import Doubt, rungs_needed
from .layout import Layout
from .program import Answer, Program, Setting
from .race import Race
from .redraft import Redraft
from .shortcut import Shortcut
from .stage import Stage, fences_of
from .subproblem import Basis, Options, Outcome, Status, Subproblem

# A plan found at the deadline still gets this long to have its flows completed.
_LEAST_COMPLETION_SECONDS = 0.5
_OPTIMA_KEPT = 30
_FOR_LPS, _FASTEST = Setting("highs"), Setting("auto")


@dataclass(frozen=True, eq=False)
class _Finding:
    """No plan with other values for the integers in `held` comes near it."""

    status: Status
    x: Floats | None = None
    gap: float | None = None
    bound: float = -math.inf
    failure: str | None = None
    held: Mapping[int, float] = field(default_factory=dict)


class Solver:
    """Keeps its Problem laid out for each solver that it has needed."""

    def __init__(self, problem: Problem, adapter: Callable[[Problem, Setting, bool], Adapter] = Adapter) -> None:
        self.problem, self._new_adapter = problem, adapter
        self._adapters: dict[tuple[Setting, bool], Adapter] = {}
        self._doubt = Doubt.about(problem)
        whole = problem.integer
        self._any_whole, self._all_whole = bool(whole.any()), bool(whole.all())
        binary = self._any_whole and (problem.lower[whole] >= 0).all() and (problem.upper[whole] <= 1).all()
        self._has_designs = bool(binary and not self._all_whole and not self._doubt)
        # On integers alone, CBC is nearly always the faster, and at times a hundredfold.
        favourite = "cbc" if self._all_whole else "highs"
        self._race = None if self._doubt or is_large(problem) else Race(self._search, favourite)
        own = "enumeration" if self._all_whole else "tree"
        self._shortcut: Shortcut | None = None
        if self._race and not rungs_needed(problem).any() and (own == "tree" or enumeration.suits(problem)):
            self._shortcut = Shortcut(partial(self._search, own), self._race.solve)
        self._optima: deque[Solution] = deque(maxlen=_OPTIMA_KEPT)
        self._solves, self._seconds = 0, 0.0
        self.draft_basis: Basis | None = None

    @cached_property
    def relaxed_layout(self) -> Layout:
        return Layout.of(self.problem, relaxed=True)

    def solve(self, subproblem: Subproblem, options: Options) -> Outcome:
        if subproblem.heuristic:
            return subproblem.heuristic(self, subproblem, options)
        self._solves, self._seconds = 0, 0.0
        outcome = self._answer(subproblem, options)
        if outcome.solution and self._has_designs:
            self._optima.append(outcome.solution)
        return replace(outcome, solves=self._solves, seconds=self._seconds)

    def _start_for(self, subproblem: Subproblem, options: Options) -> Floats | None:
        """Its own, or a better one from the designs that have won before. Each of those costs only an LP."""
        if not self._optima or is_large(self.problem) or self._takes_shortcut(options):
            return subproblem.start
        started, goal = time.perf_counter(), subproblem.goals[0]
        draft = replace(Redraft.of(self.problem, subproblem, self._optima), dives=False)(self, subproblem, options)
        self._seconds += time.perf_counter() - started
        starts = [x for x in (subproblem.start, draft.solution.x if draft.solution else None) if x is not None]
        return min(starts, key=lambda x: goal.value(self.problem.point(x)), default=None)

    def _answer(self, subproblem: Subproblem, options: Options) -> Outcome:
        fences, x = fences_of(self.problem, subproblem.scope), self._start_for(subproblem, options)
        gaps: list[float] = []
        bounds: list[float] = []
        held: dict[int, float] = {}
        for position, goal in enumerate(subproblem.goals):
            stage = Stage(self.problem, goal, fences, {**held, **subproblem.scope.fixed})
            start, quick = x if position else stage.checked(x), None
            may_spare_a_search = self._has_designs and not options.gap and goal is not subproblem.goals[-1]
            if start is not None and 0 < len(held) == np.count_nonzero(self.problem.integer):
                quick = self._with_design_of(stage, options, start)
            elif start is not None and may_spare_a_search and not self._takes_shortcut(options):
                quick = self._against_rivals(stage, options, start)
            finding = quick or self._optimise(stage, options, start)
            held |= finding.held
            if finding.x is None:
                return Outcome(finding.status, stage=position, failure=finding.failure)
            x = finding.x
            gaps += [] if finding.gap is None else [finding.gap]
            bounds.append(stage.in_costs(finding.bound))
            if finding.status is not Status.OPTIMAL or position == len(subproblem.goals) - 1:
                break
            fences = stage.holding(x)
        assert x is not None
        proven = finding.status is Status.OPTIMAL
        doubt = self._doubt.cause if self._doubt and self._doubt.holds_for(x) else None
        solution = Solution(x, self.problem.point(x), proven, max(gaps, default=None), bounds[0], doubt)
        return Outcome(finding.status, solution, failure=finding.failure)

    def _with_design_of(self, stage: Stage, options: Options, x: Floats) -> _Finding | None:
        """The optimum, given that no other design can be one."""
        plan = self._completed(stage, self._attempts(options)[0][0], x, options, (0.0, tolerances.LAST_DIGITS))
        if plan is None or stage.value(plan) > stage.value(x) + stage.noise(x):
            return None
        whole = np.flatnonzero(self.problem.integer)
        design = dict(zip(whole.tolist(), plan[whole].tolist(), strict=True))
        return _Finding(Status.OPTIMAL, plan, 0.0, stage.value(plan), held=design)

    def _against_rivals(self, stage: Stage, options: Options, start: Floats) -> _Finding | None:
        """Searches every design but the start's. If none comes near that, the later goals need no search at all."""
        if options.seconds_left() <= 0 or not (own := self._with_design_of(stage, options, start)):
            return None
        assert own.x is not None
        setting, program = self._attempts(options)[0][0], stage.rivals(options, own.x)
        answer = self._ask(setting, program, options)
        in_time = options.seconds_left() > 0
        if in_time and (
            answer.status is Status.INFEASIBLE or (answer.status is Status.OPTIMAL and answer.bound >= program.cutoff)
        ):
            return own
        best = min([own.x, *self._plans(stage, setting, answer, options)[:1]], key=stage.value)
        reached, bound = stage.value(best), min(answer.bound, own.bound)
        if answer.status is Status.OPTIMAL and abs(reached - bound) <= stage.noise(best):
            return _Finding(Status.OPTIMAL, best, 0.0, reached)
        bound = bound if bound <= reached else -math.inf
        return None if in_time else _Finding(Status.FEASIBLE, best, relative_gap(reached, bound), bound)

    def _optimise(self, stage: Stage, options: Options, best: Floats | None) -> _Finding:
        """Tries the settings in turn, until one gives an answer that no checked plan contradicts."""
        bound, failure = -math.inf, None
        for setting, slack in self._attempts(options):
            if options.seconds_left() <= 0:
                break
            answer = self._ask(setting, stage.program(options, best, slack), options)
            if answer.status is Status.UNBOUNDED:
                return _Finding(Status.UNBOUNDED)
            # CBC also says infeasible when its time runs out in preprocessing.
            if answer.status is Status.INFEASIBLE and best is None and slack and options.seconds_left() > 0:
                return _Finding(Status.INFEASIBLE)
            plans = self._plans(stage, setting, answer, options, complete=slack > 0)
            if plans and (best is None or stage.value(plans[0]) <= stage.value(best) + stage.noise(best)):
                best = plans[0]
            if best is not None and answer.x is not None:
                reached, noise = min(map(stage.value, [best, *plans])), stage.noise(best)
                if answer.bound <= reached + noise:
                    bound = max(bound, answer.bound)
                    if reached - bound <= noise:
                        held = {column: value for column, value in answer.held.items() if best[column] == value}
                        return _Finding(Status.OPTIMAL, best, 0.0, reached, held=held)
                    if reached - bound <= noise + options.gap * abs(reached):
                        return _Finding(Status.OPTIMAL, best, relative_gap(reached, bound), bound)
            failure = answer.failure or f"{setting.solver} gave no answer that passed the check"
        if options.seconds_left() <= 0:
            failure = None
        if best is None:
            return _Finding(Status.UNKNOWN, failure=failure)
        return _Finding(Status.FEASIBLE, best, relative_gap(stage.value(best), bound), bound, failure)

    def _takes_shortcut(self, options: Options) -> bool:
        """The tree needs no start, and finds the ties itself."""
        return options.solver == "auto" and self._shortcut is not None and self._shortcut.is_next

    def _attempts(self, options: Options) -> list[tuple[Setting, float]]:
        """The settings to try, each with the relative slack on its limits."""
        races = self._race and options.solver == "auto" and self._any_whole
        first = self._race.leader if self._race and races else options.first_solver
        second = Options(first).second_solver
        settings = [Setting(first), Setting(second), Setting("highs", careful=True)]
        settings[:0] = [_FASTEST] if races else []
        with_slack = [(setting, tolerances.ROUNDOFF) for setting in settings]
        # An LP can usually meet its limits exactly, and then needs no second solve to complete it.
        return with_slack if self._any_whole else [(settings[0], 0.0), *with_slack]

    def _ask(self, setting: Setting, program: Program, options: Options) -> Answer:
        self._solves += 1
        if self._race and setting is _FASTEST:
            answer, setting = (self._shortcut or self._race).solve(program), _FOR_LPS
        else:
            answer = self._solved(setting, program, relaxed=False)
        if answer.status is not Status.UNBOUNDED:
            return answer
        # With nothing to minimise, only infeasibility is left as a cause.
        self._solves += 1
        aimless = self._solved(setting, replace(program, costs=np.zeros_like(program.costs)), relaxed=False)
        if aimless.x is not None:
            return answer
        return Answer(Status.INFEASIBLE if aimless.status is Status.UNBOUNDED else aimless.status)

    def _plans(
        self, stage: Stage, setting: Setting, answer: Answer, options: Options, complete: bool = True
    ) -> list[Floats]:
        """The valid plans with the answer's integers, the most exact first.

        An integer within tolerance of 0 can let flow through, so the continuous part is solved again.
        """
        if answer.x is None:
            return []
        plans = [stage.checked(answer.x)]
        if complete and not self._all_whole:
            rounded = self.problem.settle(answer.x)
            if plans[0] is None:
                plans[0] = self._completed(stage, setting, rounded, options, (tolerances.ROUNDOFF,))
            plans.insert(0, self._completed(stage, setting, rounded, options, (0.0, tolerances.LAST_DIGITS)))
        return [plan for plan in plans if plan is not None]

    def _completed(
        self, stage: Stage, setting: Setting, x: Floats, options: Options, slacks: Sequence[float]
    ) -> Floats | None:
        """The best plan with the integers of x, at the first slack that gives one."""
        for slack in slacks:
            seconds = max(options.seconds_left(), _LEAST_COMPLETION_SECONDS)
            answer = self._solved(
                _FOR_LPS if options.solver == "auto" else setting, stage.completion(x, slack, seconds), relaxed=True
            )
            if answer.status is Status.OPTIMAL and (plan := stage.checked(answer.x)) is not None:
                return plan
        return None

    def _search(self, solver: str, program: Program) -> Answer:
        return self._solved(Setting(solver), program, relaxed=False)

    def _solved(self, setting: Setting, program: Program, relaxed: bool) -> Answer:
        key = (setting, relaxed and self._any_whole)
        if key not in self._adapters:
            self._adapters[key] = self._new_adapter(self.problem, *key)
        started = time.perf_counter()
        answer = self._adapters[key].solve(program)
        self._seconds += time.perf_counter() - started
        return answer
