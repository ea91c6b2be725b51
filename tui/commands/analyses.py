"""The commands that examine a case, a plan or a front."""

import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from . import STARTED
from .options import CaseName, Common, FrontMethod, Output, Points, StressOptions, StudyFile, Tolerance, with_options

_RESULT = "A study, or a file with what --json printed."


@with_options
def sweep(
    common: Common,
    case: CaseName,
    vary: Annotated[
        list[str] | None,
        Option(metavar="NAME=V1,V2,...", help="Values of a setting, a column, or rows such as 'demand[cheese]'."),
    ] = None,
    vary_scale: Annotated[
        list[str] | None, Option(metavar="NAME=F1,F2,...", help="Factors on one; NAME+NAME changes two together.")
    ] = None,
    optimize: Annotated[
        str | None, Option(metavar="NAME", help="Follow its best plan; by default the first's.")
    ] = None,
    method: Annotated[FrontMethod | None, Option(help="Follow the whole front, as also --points does.")] = None,
    points: Points = None,
    tolerance: Tolerance = None,
) -> None:
    """How the best plan or the front moves as the data change.

    Each parameter varies alone; several give a tornado chart.
    """
    from mode_engine.api import sweeping
    from mode_engine.api.request import Method
    from mode_engine.core.errors import located
    from mode_engine.files.restrictions import split_assignment

    from .descriptors import output_kept_clean
    from .finishing import finish_analysis, interruptible, prepare_output
    from .job import CommandJob, exit_if_unsaved

    changes = []
    for option, texts in (("--vary", vary), ("--vary-scale", vary_scale)):
        for text in texts or ():
            with located(f"{option} {text}"):
                name, values = split_assignment(text)
            changes += [
                sweeping.Change(name, "value" if texts is vary else "factor", each.strip())
                for each in values.split(",")
            ]
    prepare_output(common, "sweep")
    with CommandJob(case, common, files=()) as job, interruptible(job) as on_progress, output_kept_clean():
        document = sweeping.sweep(job, changes, optimize, Method.if_any(method, points, tolerance), on_progress)
    finish_analysis(document, common, job)
    exit_if_unsaved(job)


@with_options
def stress(
    options: StressOptions,
    studies: Annotated[list[str], Argument(metavar="STUDY...", help="Studies of one case; STUDY:ID names a plan.")],
    plans: Annotated[
        list[int] | None, Option("--plan", metavar="ID", help="Of each study; by default the chosen one, or the knee.")
    ] = None,
    samples: Annotated[
        int | None, Option(metavar="N", min=1, help="Draws; by default 1000, or 200 where each takes a solve.")
    ] = None,
    spread: Annotated[float, Option(metavar="F", help="Multiply every half-width of the draws.")] = 1.0,
    uncertain: Annotated[
        list[str] | None,
        Option(metavar="NAME=WIDTH", help="Draw this within that share of itself, in place of the model's own draws."),
    ] = None,
) -> None:
    """What becomes of plans when the uncertain data are drawn.

    All meet the same draws, so a deterministic and a robust study give the price of robustness.
    """
    from functools import partial

    from mode_engine.api import stressing
    from mode_engine.api.work import Work
    from mode_engine.files.restrictions import parse_numbers

    from .finishing import finish_analysis, interruptible, prepare_output
    from .job import request_of, with_changes
    from .notes import announce

    changes = [*(f"--set {each}" for each in options.sets or ()), *(f"--scale {each}" for each in options.scales or ())]
    widths = parse_numbers(",".join(uncertain), "--uncertain") if uncertain else None
    test = stressing.Test(
        studies, plans or (), samples, spread, widths, changes, partial(with_changes, options=options)
    )
    prepare_output(options, "stress")
    with Work(request_of(options), STARTED, announce) as work, interruptible(work) as on_progress:
        document = stressing.stress(work, test, on_progress)
    finish_analysis(document, options, work)


@with_options
def compare(
    output: Output,
    results: Annotated[list[Path], Argument(metavar="RESULT...", help=_RESULT)],
    reference: Annotated[
        Path | None, Option(metavar="RESULT", help="The true front; by default the best points of all.")
    ] = None,
    ideal: Annotated[str | None, Option(metavar="NAME=V,...", help="Scale from these best values.")] = None,
    nadir: Annotated[str | None, Option(metavar="NAME=V,...", help="Scale to these worst values.")] = None,
) -> None:
    """The metrics of fronts, side by side.

    One study alone gives each front that it holds.
    """
    from mode_engine.api import judging
    from mode_engine.files.restrictions import parse_numbers

    from .finishing import finish_analysis

    best, worst = (
        parse_numbers(text, option) if text else {} for text, option in ((ideal, "--ideal"), (nadir, "--nadir"))
    )
    finish_analysis(judging.compare(results, reference, best, worst), output)


@with_options
def choose(
    output: Output,
    study: Annotated[Path, Argument(metavar="STUDY", help=_RESULT)],
    weights: Annotated[str | None, Option(metavar="NAME=W,...", help="By default all are equal.")] = None,
    record: Annotated[bool, Option("--record", help="Keep the winner as the study's decision.")] = False,
    note: Annotated[str, Option(metavar="TEXT", help="Record the decision with this note.", show_default=False)] = "",
) -> None:
    """Rank the plans by weights, and name the knee."""
    from mode_engine.api import judging
    from mode_engine.files.restrictions import parse_numbers

    from .finishing import finish_analysis, prepare_output

    prepare_output(output, "ranking")
    document = judging.choose(study, parse_numbers(weights, "--weights") if weights else {}, record, note, "--")
    finish_analysis(document, output)
    if document["recorded"]:
        print(f"Plan {document['winner']} is now the decision of {study}.", file=sys.stderr)
    elif not output.json:
        print("To make the winner a study's decision, for stress and report, add --record.", file=sys.stderr)


def report(
    study: StudyFile,
    output: Annotated[Path, Option("-o", "--output", metavar="FILE", help="Ends in .html or .xlsx.")],
    plan: Annotated[int | None, Option(metavar="ID", help="By default the chosen one, or else the knee.")] = None,
    overwrite: Annotated[bool, Option("--overwrite", help="Replace the file if it exists.")] = False,
) -> None:
    """Write the decision and its grounds as a page or a workbook."""
    from mode_engine.files.report.writing import write_report

    if remark := write_report(study, output, plan, overwrite):
        print(f"Note: {remark}", file=sys.stderr)
    print(f"Wrote {output}.")
