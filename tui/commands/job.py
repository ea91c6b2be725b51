"""What every solving command does around its method: load, start the workers, watch Ctrl-C, report."""

import json
import math
import signal
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Self

from mode_engine.core.errors import InputError, NoPlanError
from mode_engine.core.solution import Solution
from mode_engine.files.cases import load_case
from mode_engine.files.restrictions import located, parse_scope, split_assignment
from mode_engine.files.results import Result, as_json, prepare_folder, write_tables
from mode_engine.methods.players import Decision
from mode_engine.modeling.case import Case
from mode_engine.modeling.schema import parse_number
from mode_engine.solving.adapter import check_available
from mode_engine.solving.local_pool import LocalPool
from mode_engine.solving.run import Run
from mode_engine.solving.subproblem import Options

from . import STARTED
from .options import Common
from .printing import print_notes, print_result, progress_line

_EXIT_CODES = {"interrupted": 130, "solver_failure": 4}


class Job:
    """The workers live inside its `with` block."""

    def __init__(self, case: str, common: Common) -> None:
        _check_numbers(common)
        with located("--solver"):
            check_available(common.solver)
        self._common = common
        self._runs: list[Run] = []
        self.case = _changed(load_case(case), common)

    def __enter__(self) -> Self:
        # The workers start up while the model is built.
        self._pool = LocalPool(self._common.workers)
        try:
            self.problem = self.case.problem()
            self._scope = parse_scope(self.problem, self._common.requires or [], self._common.fixes or [])
            if self._common.out:
                prepare_folder(self._common.out, self._common.overwrite)
        except BaseException:
            self._pool.close()
            raise
        self.warnings = list(self.case.model.warnings(self.case))
        for warning in self.warnings:
            print(f"Warning: {warning}", file=sys.stderr)
        return self

    def __exit__(self, *exception: object) -> None:
        self._pool.close()

    def new_run(self, on_progress: Callable[[int, int], None], since: float | None = None) -> Run:
        deadline = (since or time.time()) + (self._common.time_limit or math.inf)
        options = Options(self._common.solver, self._common.gap, deadline)
        self._runs.append(Run(self.problem, self._pool, options, self._scope, on_progress))
        return self._runs[-1]

    @contextmanager
    def running(self) -> Iterator[Run]:
        """The run of a whole command. Ctrl-C ends it early, and what it has found is kept."""
        with progress_line() as on_progress:
            run = self.new_run(on_progress, since=STARTED)
            before = signal.signal(signal.SIGINT, lambda *_: run.interrupt())
            try:
                yield run
            except NoPlanError as error:
                if run.stopped != "interrupted":
                    raise
                print(error, file=sys.stderr)
                sys.exit(_EXIT_CODES["interrupted"])
            finally:
                signal.signal(signal.SIGINT, before)

    def result(
        self,
        run: Run | None,
        plans: Sequence[Solution],
        coverage_gap: float | None = None,
        decision: Decision | None = None,
    ) -> Result:
        solves, seconds = sum(each.solves for each in self._runs), time.time() - STARTED
        stopped = run.stopped if run else None
        return Result(self.problem, plans, stopped, self.warnings, solves, seconds, coverage_gap, decision)

    def finish(self, result: Result, first_objectives: Sequence[int] = ()) -> None:
        """`first_objectives`: for each plan, the objective that was optimised first."""
        if self._common.json:
            print(json.dumps(as_json(result), indent=2, allow_nan=False))
        else:
            print_result(self.case, result, first_objectives)
        print_notes(result, next((run.failure for run in self._runs if run.failure), None))
        if self._common.out:
            write_tables(result, self._common.out)
        if result.stopped in _EXIT_CODES:
            sys.exit(_EXIT_CODES[result.stopped])


def _check_numbers(common: Common) -> None:
    if not 0 <= common.gap < 1:
        raise InputError(f"--gap cannot be {common.gap:g}. Use a share from 0 to below 1, such as 0.01 for 1%.")
    if common.time_limit is not None and not common.time_limit > 0:
        raise InputError(f"--time-limit cannot be {common.time_limit:g}. Use a number of seconds above 0.")


def _changed(case: Case, common: Common) -> Case:
    for text in common.sets or []:
        with located(origin := f"--set {text}"):
            name, value = split_assignment(text)
        case = case.with_value(name, value, origin)
    for text in common.scales or []:
        with located(origin := f"--scale {text}"):
            name, value = split_assignment(text)
            factor = parse_number(value)
        case = case.with_factor(name, factor, origin)
    return case
