"""The one way to a solver's search. Nothing that it returns has been checked.

The workarounds are in highs.py and mip_models.py, and tests/test_solver_traps.py shows the faults behind them.
"""

from dataclasses import replace

import mip

from ..core.problem import Problem
from . import enumeration, highs, mip_models
from .kept import KeptLps
from .layout import Layout
from .program import Answer, Program, Setting, SolverError
from .subproblem import Status
from .tree import Tree


class Adapter:
    """A Problem laid out for one solver. Only the tree learns from earlier programs, unless a program `resumes`."""

    def __init__(self, problem: Problem, setting: Setting, relaxed: bool) -> None:
        self._layout, self._setting, self._width = Layout.of(problem, relaxed), setting, len(problem.lower)
        self._tree, self._kept = Tree(), KeptLps()

    def solve(self, program: Program) -> Answer:
        layout, solver = self._layout.under(program), self._setting.solver
        load = self._kept.load if program.resumes else highs.Highs
        try:
            if solver == "highs":
                answer = highs.solve(layout, program, self._setting.careful, load)
            elif solver == "enumeration":
                answer = enumeration.solve(layout, program, load)
            elif solver == "tree":
                answer = self._tree.solve(layout, program, load)
            else:
                answer = mip_models.solve(layout, program, solver)
        except (mip.MipBaseException, SolverError) as error:
            self._kept = KeptLps()
            return Answer(Status.UNKNOWN, failure=f"{solver} failed ({error})")
        if answer.x is None:
            return answer
        value, bound = float(layout.costs @ answer.x), answer.bound
        if answer.status is Status.OPTIMAL:
            allowed = max(program.absolute_gap, program.relative_gap * abs(value))
            bound = max(bound, value - allowed) if layout.integer.any() else value
        return replace(answer, x=answer.x[: self._width], bound=bound, value=value)
