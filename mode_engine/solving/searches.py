"""Takes each program to a solver, or to the search that has proved fastest on its Problem."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial
from typing import TypeVar

import numpy as np

from ..core import tolerances
from ..core.problem import Problem
from . import enumeration, gates, large_rows, shortlist
from .adapter import Adapter
from .drafts import is_large
from .gating import flows_of, wide_gates
from .program import Answer, Ask, Program, Setting
from .race import Race
from .ranking import Ranking
from .shortcut import Shortcut
from .subproblem import Options, Status
from .units import units_of

NewAdapter = Callable[[Problem, Setting, bool], Adapter]
_Found = TypeVar("_Found")

_FOR_LPS, _FOR_RANKING, _FASTEST = Setting("highs"), Setting("ranking"), Setting("auto")
# About as many as a brief tree can branch on.
_MOST_INTEGERS_IF_LARGE = 500


@dataclass
class Tally:
    """What one subproblem has cost."""

    solves: int = 0
    seconds: float = 0.0


class Searches:
    """Keeps its Problem laid out for each solver that it has needed."""

    def __init__(self, problem: Problem, adapter: NewAdapter) -> None:
        self.problem, self._new_adapter = problem, adapter
        self._adapters: dict[tuple[Setting, bool], Adapter] = {}
        self.doubt, self.units = gates.doubt_about(problem), units_of(problem)
        self.doubts = [doubt for doubt in (self.doubt, self.units.doubt) if doubt]
        whole = problem.integer
        self._any_whole, self.all_whole = bool(whole.any()), bool(whole.all())
        self.binaries = whole & (problem.lower >= 0) & (problem.upper <= 1)
        self.has_binaries_alone = np.array_equal(self.binaries, whole)
        self.has_designs = self._any_whole and self.has_binaries_alone and not self.all_whole and not self.doubt
        self._is_large, self._tally = is_large(problem), Tally()
        # On integers alone, CBC is nearly always the faster, and at times a hundredfold.
        self._race = Race(self._search, "cbc" if self.all_whole else "highs")
        self._narrowed = gates.narrowed(self.units.problem)
        is_plain = not self.doubt and not gates.rungs_needed(self._narrowed).any()
        shortlists = is_plain and shortlist.suits(problem)
        solvers = partial(shortlist.solve, self._ranked, self._raced) if shortlists else self._raced
        self._shortcut = self._own_before(solvers) if is_plain else None
        self._fastest = self._shortcut.solve if self._shortcut else solvers
        self._has_choice = not self.doubt and (shortlists or not self._is_large or self._shortcut is not None)

    def _own_before(self, solvers: Ask) -> Shortcut | None:
        problem, is_small = self.problem, not self._is_large
        lists = self.all_whole and is_small and enumeration.suits(problem)
        # Among a few binaries, the solvers branch better than the tree.
        branches = not self.all_whole or (wide_gates(problem).any() and (flows_of(problem).any() or not lists))
        if branches and (is_small or int((problem.integer & ~flows_of(problem)).sum()) <= _MOST_INTEGERS_IF_LARGE):
            return Shortcut(partial(self._search, "tree"), solvers)
        return Shortcut(partial(self._search, "enumeration"), solvers) if lists else None

    def takes_shortcut(self, options: Options) -> bool:
        """The tree needs no start, and finds the ties itself."""
        return options.solver == "auto" and self._shortcut is not None and self._shortcut.is_next

    def attempts(self, options: Options) -> Sequence[tuple[Setting, float]]:
        """The settings to try, each with the relative slack on its limits."""
        races = self._has_choice and options.solver == "auto" and self._any_whole
        first = self._race.leader if races and not self._is_large else options.first_solver
        return _attempts(first, races, self._any_whole)

    def first_setting(self, options: Options) -> Setting:
        return self.attempts(options)[0][0]

    def second_opinions(self, first: str) -> list[Setting]:
        """For a solver that finds no plan. Either can err on wide rows, and CBC on flows, but seldom both."""
        may_err = not self._is_large and ((first == "cbc" and not self.all_whole) or self._has_wide_rows)
        return [Setting(solver) for solver in ("highs", "cbc") if may_err and solver != first]

    @cached_property
    def _has_wide_rows(self) -> bool:
        return large_rows.has_wide_rows(self._narrowed)

    def ask(self, setting: Setting, program: Program, tally: Tally) -> Answer:
        self._tally = tally
        tally.solves += 1
        if setting is _FASTEST:
            answer, setting = self._fastest(program), _FOR_LPS
        else:
            answer = self._solved(setting, program, relaxed=False)
        if answer.status is not Status.UNBOUNDED:
            return answer
        # With nothing to minimise, only infeasibility is left as a cause.
        tally.solves += 1
        aimless = self._solved(setting, replace(program, costs=np.zeros_like(program.costs)), relaxed=False)
        if aimless.x is not None:
            return answer
        return Answer(Status.INFEASIBLE if aimless.status is Status.UNBOUNDED else aimless.status)

    def ask_tree_first(self, setting: Setting, program: Program, tally: Tally) -> Answer:
        """For a limit that may be a hair from what a design can reach. The solvers can then drop better designs."""
        if self._shortcut and self._any_whole and not self.all_whole:
            answer = self.ask(Setting("tree"), replace(program, brief=True), tally)
            if answer.is_settled:
                return answer
        return self.ask(setting, program, tally)

    def ask_lp(self, setting: Setting, program: Program, options: Options, tally: Tally) -> Answer:
        """For a program whose integers are all fixed. It does not count as a solve."""
        self._tally = tally
        return self._solved(_FOR_LPS if options.solver == "auto" else setting, program, relaxed=True)

    def _raced(self, program: Program) -> Answer:
        """A large program would lose too much in trials."""
        if self._is_large and is_large(self.problem, program.omitted):
            return self._search("highs", program)
        return self._race.solve(program)

    def _ranked(self, program: Program) -> Ranking | None:
        return self._timed(self._adapter(_FOR_RANKING, relaxed=False).rank, program)

    def _search(self, solver: str, program: Program) -> Answer:
        return self._solved(Setting(solver), program, relaxed=False)

    def _solved(self, setting: Setting, program: Program, relaxed: bool) -> Answer:
        return self._timed(self._adapter(setting, relaxed).solve, program)

    def _adapter(self, setting: Setting, relaxed: bool) -> Adapter:
        key = (setting, relaxed and self._any_whole)
        if key not in self._adapters:
            self._adapters[key] = self._new_adapter(self.problem, *key)
        return self._adapters[key]

    def _timed(self, search: Callable[[Program], _Found], program: Program) -> _Found:
        started = time.perf_counter()
        found = search(program)
        self._tally.seconds += time.perf_counter() - started
        return found


@cache
def _attempts(first: str, races: bool, any_whole: bool) -> Sequence[tuple[Setting, float]]:
    settings = [Setting(first), Setting(Options(first).second_solver), Setting("highs", careful=True)]
    settings[:0] = [_FASTEST] if races else []
    with_slack = [(setting, tolerances.ROUNDOFF) for setting in settings]
    # An LP can usually meet its limits exactly, and then needs no second solve to complete it. On a steep front,
    # the rounding error of a held optimum makes it infeasible, or turns into flows beyond their bounds.
    return with_slack if any_whole else [*((settings[0], slack) for slack in tolerances.TIGHT_SLACKS), *with_slack]
