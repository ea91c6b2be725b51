"""The commands that list the bundled cases and write new ones."""

import json
import shlex
from pathlib import Path
from typing import Annotated

from typer import Argument, Option


def cases(as_json: Annotated[bool, Option("--json", help="Print JSON.")] = False) -> None:
    """List the bundled cases."""
    from mode_engine.files.cases import installed_models
    from mode_engine.files.results import FORMAT

    listed = [
        {"name": name, "model": model.name, "summary": bundled.summary, "largest_size": model.largest_size}
        for model in installed_models().values()
        for name, bundled in model.bundled.items()
    ]
    if as_json:
        print(json.dumps({"format": FORMAT, "cases": listed}, indent=2))
        return
    width = max(len(str(case["name"])) for case in listed)
    for case in listed:
        print(f"{case['name']:{width}}  {case['summary']}")


def init(
    model: Annotated[str, Argument(metavar="MODEL", help="A model or a bundled case; see `cases`.")],
    path: Annotated[Path, Argument(metavar="PATH", help="A new or empty folder.")],
    size: Annotated[int | None, Option(metavar="N", help="Generate a case of this size, from 1.")] = None,
    seed: Annotated[int | None, Option(metavar="S", min=0, help="Generate a case from this seed; default 0.")] = None,
) -> None:
    """Write a case to edit: the bundled one, or a generated one."""
    from mode_engine.files.new_case import write_new_case

    written = write_new_case(model, path, size, seed)
    print(f"Wrote a {written.name} case to {path}:")
    for table in written.tables:
        print(f"  {table.name}.csv: {table.meaning}")
    # A bare name could also be a bundled case's.
    folder = str(path) if len(path.parts) > 1 else f"./{path}"
    print(f"Edit these and settings.csv, then run: mode-engine explore {shlex.quote(folder)}")
