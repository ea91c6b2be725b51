"""The command that reads a study."""

import json
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from .options import AsJson, OutFolder, Overwrite


def show(
    study: Annotated[Path, Argument(metavar="STUDY", help="A file that --study or the screen wrote.")],
    plans: Annotated[
        list[int] | None, Option("--plan", metavar="ID", help="Print this plan; given twice or more, contrast them.")
    ] = None,
    as_json: AsJson = False,
    out: OutFolder = None,
    overwrite: Overwrite = False,
) -> None:
    """List a study's plans, print one, or contrast several."""
    from mode_engine.files import results
    from mode_engine.files.study.listing import findings_of
    from mode_engine.files.study.study import Study

    from .study_printing import print_study

    opened = Study.read(study)
    findings = findings_of(opened, plans or ())
    if out:
        results.prepare_folder(out, overwrite)
        results.write_tables(findings, out)
    if as_json:
        print(json.dumps(results.as_json(findings), indent=2, allow_nan=False))
    else:
        print_study(opened.case.case(study, {}), findings, listing=not plans)
