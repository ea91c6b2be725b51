"""The commands that list the bundled cases, write new ones, and export models."""

import shlex
import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from .json_output import print_json
from .options import CaseName, CaseOptions, with_options


def cases(as_json: Annotated[bool, Option("--json", help="Print JSON.")] = False) -> None:
    """List the bundled cases."""
    from mode_engine.files.cases import list_cases
    from mode_engine.files.results import FORMAT

    listed = list_cases()
    if as_json:
        print_json({"format": FORMAT, "cases": listed})
        return
    width = max(len(str(case["name"])) for case in listed)
    for case in listed:
        print(f"{case['name']:{width}}  {case['summary']}")


def init(
    model: Annotated[str, Argument(metavar="MODEL", help="A model or a bundled case; see `cases`.")],
    path: Annotated[Path, Argument(metavar="PATH", help="A new or empty folder, or a new .xlsx file.")],
    size: Annotated[int | None, Option(metavar="N", help="Generate a case of this size, from 1.")] = None,
    seed: Annotated[int | None, Option(metavar="S", min=0, help="Generate a case from this seed; default 0.")] = None,
) -> None:
    """Write a case to edit: the bundled one, or a generated one."""
    from mode_engine.files.new_case import write_new_case

    written = write_new_case(model, path, size, seed)
    print(f"Wrote a {written.name} case to {path}:")
    suffix = ".csv" if path.is_dir() else ""
    for table in written.tables:
        print(f"  {table.name}{suffix}: {table.meaning}")
    print("README.txt has the units and meanings." if suffix else "The last sheet has the units and meanings.")
    # A bare name could also be a bundled case's.
    case = str(path) if len(path.parts) > 1 else f"./{path}"
    print(f"Edit these and settings{suffix}, then run: mode-engine check {shlex.quote(case)}")


@with_options
def export(
    options: CaseOptions,
    case: CaseName,
    output: Annotated[
        Path,
        Option(
            "-o",
            "--output",
            metavar="FILE",
            help="Ends in .mop, .mps or .lp; add .gz to compress. Or .toml, for a study's search.",
        ),
    ],
    overwrite: Annotated[bool, Option("--overwrite", help="Replace the file if it exists.")] = False,
) -> None:
    """Write the model as a MOP or LP file, for other tools; or a study's search as an RLTP script."""
    from mode_engine.analysis.wording import count
    from mode_engine.files.model_files.access import check_target, write_model
    from mode_engine.files.restrictions import parse_scope
    from mode_engine.files.study.replay import SCRIPT_SUFFIX, write_script

    from .descriptors import output_kept_clean
    from .job import changed_case

    if output.suffix.lower() == SCRIPT_SUFFIX:
        if warning := write_script(changed_case(case, options).study, output, overwrite):
            print(f"Warning: {warning}", file=sys.stderr)
        print(f"Wrote {output}. Its first line has the command that replays it.")
        return
    check_target(output, overwrite)
    loaded = changed_case(case, options)
    with output_kept_clean():
        problem = loaded.problem()
    for warning in loaded.warnings():
        print(f"Warning: {warning}", file=sys.stderr)
    write_model(problem, parse_scope(problem, options.requires or (), options.fixes or ()), loaded.name, output)
    print(f"Wrote {output}: {count(len(problem.objectives), 'objective')}, {count(len(problem.lower), 'variable')}.")
