"""The command that reads a study."""

from typing import Annotated

from typer import Option

from .json_output import print_json
from .options import Output, StudyFile, with_options


@with_options
def show(
    output: Output,
    study: StudyFile,
    plans: Annotated[
        list[int] | None, Option("--plan", metavar="ID", help="Print this plan; given twice or more, contrast them.")
    ] = None,
) -> None:
    """List a study's plans, print one, or contrast several."""
    from mode_engine.files import results
    from mode_engine.files.study.listing import findings_of
    from mode_engine.files.study.study import Study

    from .study_printing import print_study

    opened = Study.read(study)
    findings = findings_of(opened, plans or ())
    if output.out:
        results.prepare_folder(output.out, output.overwrite)
        results.write_tables(findings, output.out)
    if output.json:
        print_json(results.as_json(findings))
    else:
        print_study(opened.case.case(study, {}), findings, listing=not plans)
