"""The one way to a solver's search. Nothing that it returns has been checked.

The workarounds are in highs.py and mip_models.py, and tests/test_solver_traps.py shows the faults behind them.
"""

from dataclasses import replace
from functools import cached_property

import mip
import numpy as np

from ..core.arrays import Flags, Floats
from ..core.problem import Problem
from . import digits, enumeration, highs, mip_models
from .kept import KeptLps
from .layout import Layout
from .ordered_tree import OrderedTree
from .program import Answer, Omitted, Program, Setting, SolverError, Window
from .ranking import Ranking, ranked
from .sifting import sifting
from .subproblem import Status
from .units import units_of


class Adapter:
    """A Problem laid out for one solver. Only the tree learns from earlier programs, unless a program `resumes`."""

    def __init__(self, problem: Problem, setting: Setting, relaxed: bool) -> None:
        self._units, self._setting, self._width = units_of(problem), setting, len(problem.lower)
        self._layout = Layout.of(self._units.problem, relaxed)
        self._kept = KeptLps()

    @cached_property
    def _tree(self) -> OrderedTree:
        return OrderedTree(self._units.problem, self._layout)

    def solve(self, program: Program) -> Answer:
        program = self._units.counted(program)
        # Where HiGHS sees a design miss a limit by a hair, it drops the whole branch. So it is left to the check.
        if self._setting == Setting("highs") and self._layout.is_mixed and not program.window:
            program = self._units.coarsened(program)
        layout, solver = self._layout.under(program), self._setting.solver
        try:
            if program.window:
                answer = self._search_within(program.window, layout, program)
            elif program.omitted:
                answer = self._search_without(program.omitted, layout, program)
            else:
                answer = self._search(layout, program)
        except (mip.MipBaseException, SolverError) as error:
            self._kept = KeptLps()
            return Answer(Status.UNKNOWN, failure=f"{solver} failed ({error})")
        if answer.x is None:
            return replace(answer, solver=solver)
        value, bound = float(layout.costs @ answer.x), answer.bound
        if answer.status is Status.OPTIMAL:
            allowed = max(program.absolute_gap, program.relative_gap * abs(value))
            bound = max(bound, value - allowed) if layout.integer.any() else value
        return replace(answer, x=self._units.plan(answer.x[: self._width]), bound=bound, value=value)

    def rank(self, program: Program) -> Ranking | None:
        program = self._units.counted(program)
        try:
            return ranked(self._layout.under(program), program, self._load(program))
        except SolverError:
            self._kept = KeptLps()
            return None

    def _search(self, layout: Layout, program: Program) -> Answer:
        solver = self._setting.solver
        if solver == "enumeration":
            return enumeration.solve(layout, program, self._load_whole(program))
        if solver == "tree":
            return self._tree.solve(program, self._load(program))
        return digits.solve(self._by_solver, layout, program)

    def _by_solver(self, layout: Layout, program: Program) -> Answer:
        if self._setting.solver == "highs":
            return highs.solve(layout, program, self._setting.careful, self._load(program))
        return mip_models.solve(layout, program, self._setting.solver)

    def _search_without(self, omitted: Omitted, layout: Layout, program: Program) -> Answer:
        x, kept = np.zeros(len(layout.costs)), np.ones(len(layout.costs), dtype=bool)
        x[omitted.columns], kept[omitted.columns] = omitted.values, False
        return self._search_part(layout, kept, x, program)

    def _search_within(self, window: Window, layout: Layout, program: Program) -> Answer:
        assert program.origin is not None
        x, kept = layout.climbed(program.origin), ~layout.integer
        kept[window.columns] = True
        reach = np.where(layout.integer, window.reach, np.inf)
        near = replace(layout, lower=np.maximum(layout.lower, x - reach), upper=np.minimum(layout.upper, x + reach))
        return self._search_part(near, kept, x, program)

    def _search_part(self, layout: Layout, kept: Flags, x: Floats, program: Program) -> Answer:
        """The columns that are not kept have their values in x."""
        part = layout.of_columns(kept, x)
        constant, start = float(layout.costs @ x), None if program.start is None else (program.start - x)[kept]
        answer = self._search(part, replace(program, costs=part.costs, start=start, cutoff=program.cutoff - constant))
        if answer.x is None:
            return answer
        x[kept] += answer.x
        return replace(answer, x=x, bound=answer.bound + constant)

    def _load(self, program: Program) -> highs.Load:
        return sifting(self._load_whole(program), program)

    def _load_whole(self, program: Program) -> highs.LoadWhole:
        return self._kept.load if program.resumes else highs.Highs
