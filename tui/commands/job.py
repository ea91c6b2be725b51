"""What a solving command adds to the engine's Job: its options, and the printing of the result."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

from mode_engine.api.job import Job
from mode_engine.api.request import Request
from mode_engine.core.errors import located
from mode_engine.files.cases import load_case
from mode_engine.files.restrictions import parse_objectives, split_assignment
from mode_engine.files.results import CSV_FILES, Findings, as_json, prepare_folder, write_tables
from mode_engine.modeling.case import Case
from mode_engine.modeling.schema import parse_number
from mode_engine.solving.run import Run

from . import STARTED
from .descriptors import output_kept_clean
from .finishing import EXIT_CODES, interruptible
from .json_output import print_json
from .notes import announce, print_notes
from .options import CaseOptions, Changes, Common, Output, Solving


class CommandJob(Job):
    """`files` are those that --out will write."""

    def __init__(
        self,
        case: str,
        common: Common,
        resumes: bool = False,
        reads_only: bool = False,
        files: Sequence[str] = CSV_FILES,
    ) -> None:
        self._common, self._files = common, files
        request = case_request(common)
        loaded = changed_case(case, common)
        super().__init__(replace(loaded, study=None) if reads_only else loaded, request, STARTED, announce, resumes)

    def _prepare(self) -> None:
        with output_kept_clean():
            super()._prepare()
        if self._common.out:
            prepare_folder(self._common.out, self._common.overwrite, self._files)

    @contextmanager
    def running(self) -> Iterator[Run]:
        """The run of a whole command."""
        with interruptible(self) as on_progress:
            yield self.new_run(on_progress, whole=True)

    def finish(self, findings: Findings) -> None:
        finish(self, findings, self._common)


def finish(job: Job, findings: Findings, output: Output) -> None:
    if output.json:
        print_json(as_json(findings))
    else:
        from .printing import print_result

        print_result(job.case, findings)
    print_notes(findings)
    if output.out:
        write_tables(findings, output.out)
    if findings.stopped in EXIT_CODES:
        sys.exit(EXIT_CODES[findings.stopped])
    exit_if_unsaved(job)


def exit_if_unsaved(job: Job) -> None:
    if job.study and job.study.failure:
        sys.exit(EXIT_CODES["unsaved"])


def case_request(common: Common) -> Request:
    return replace(
        request_of(common),
        require=common.requires or (),
        fix=common.fixes or (),
        gap=common.gap,
        start=common.starts or (),
        study=common.study,
    )


def request_of(options: Solving) -> Request:
    return Request(
        solver=options.solver,
        time_limit=options.time_limit,
        workers=options.workers,
        cluster=options.cluster,
        seed=options.seed,
        prefix="--",
    )


def changed_case(name: str, options: CaseOptions) -> Case:
    with output_kept_clean():
        return with_changes(load_case(name, parse_objectives(options.objectives or ())), options)


def with_changes(case: Case, options: Changes) -> Case:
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
