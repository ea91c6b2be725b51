"""What a solving command adds to the engine's Job: its options, Ctrl-C, and the printing of the result."""

import json
import os
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from dataclasses import replace

from mode_engine.api.job import Job
from mode_engine.api.request import Request
from mode_engine.core.errors import NoPlanError
from mode_engine.files.cases import load_case
from mode_engine.files.restrictions import located, parse_objectives, split_assignment
from mode_engine.files.results import Findings, as_json, prepare_folder, write_tables
from mode_engine.modeling.case import Case
from mode_engine.modeling.schema import parse_number
from mode_engine.solving.run import Run

from . import STARTED
from .options import CaseOptions, Common
from .printing import print_notes, print_result, progress_line

_EXIT_CODES = {"interrupted": 130, "solver_failure": 4, "unsaved": 2}


class CommandJob(Job):
    def __init__(self, case: str, common: Common, resumes: bool = False, reads_only: bool = False) -> None:
        self._common = common
        request = Request(
            require=common.requires or (),
            fix=common.fixes or (),
            solver=common.solver,
            gap=common.gap,
            time_limit=common.time_limit,
            workers=common.workers,
            seed=common.seed,
            start=common.starts or (),
            study=common.study,
            prefix="--",
        )
        loaded = changed_case(case, common)
        super().__init__(replace(loaded, study=None) if reads_only else loaded, request, STARTED, resumes)

    def _prepare(self) -> None:
        with output_kept_clean():
            super()._prepare()
        if self._common.out:
            prepare_folder(self._common.out, self._common.overwrite)

    def _announce(self, warning: str) -> None:
        print(f"Warning: {warning}", file=sys.stderr)

    @contextmanager
    def running(self) -> Iterator[Run]:
        """The run of a whole command. Ctrl-C ends it early, and what it has found is kept."""
        with progress_line() as on_progress:
            run = self.new_run(on_progress, whole=True)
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

    def finish(self, findings: Findings) -> None:
        if self._common.json:
            print(json.dumps(as_json(findings), indent=2, allow_nan=False))
        else:
            print_result(self.case, findings)
        print_notes(findings)
        if self._common.out:
            write_tables(findings, self._common.out)
        if findings.stopped in _EXIT_CODES:
            sys.exit(_EXIT_CODES[findings.stopped])
        if self.study and self.study.failure:
            sys.exit(_EXIT_CODES["unsaved"])


def changed_case(name: str, options: CaseOptions) -> Case:
    with output_kept_clean():
        case = load_case(name, parse_objectives(options.objectives or ()))
    for text in options.sets or []:
        with located(origin := f"--set {text}"):
            name, value = split_assignment(text)
        case = case.with_value(name, value, origin)
    for text in options.scales or []:
        with located(origin := f"--scale {text}"):
            name, value = split_assignment(text)
            factor = parse_number(value)
        case = case.with_factor(name, factor, origin)
    return case


@contextmanager
def output_kept_clean() -> Iterator[None]:
    """What a user's own code prints, or a solver that it starts, goes to standard error."""
    kept = os.dup(1)
    os.dup2(2, 1)
    try:
        with redirect_stdout(sys.stderr):
            yield
    finally:
        if os.name == "posix":
            import ctypes

            # C keeps a buffer of its own, which it would write out at exit.
            ctypes.CDLL(None).fflush(None)
        os.dup2(kept, 1)
        os.close(kept)
