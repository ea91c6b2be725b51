"""The command that opens the screen."""

import shlex
import signal
import sys
from typing import Annotated

from typer import Argument

from mode_engine.core.errors import InputError

from . import ctrl_c
from .options import CASE_HELP, Common, Generations, Population, SearchMethod, with_options


@with_options
def explore(
    common: Common,
    case: Annotated[str | None, Argument(metavar="CASE", help=f"{CASE_HELP} Without one, pick it on screen.")] = None,
    method: SearchMethod = "exact",
    population: Population = None,
    generations: Generations = None,
) -> None:
    """Choose a plan on screen, by marking those you like."""
    from ..session.opening import Opening

    # Options that change a case can only mean the first bundled one.
    changes = common.sets or common.scales or common.requires or common.fixes or common.starts or common.study
    opening = Opening(case or ("dairy" if changes else ""), common, method, population, generations)
    # Textual reads standard input and draws on standard error.
    if not (sys.stdin.isatty() and sys.stderr.isatty()):
        name = shlex.quote(case or "CASE")
        raise InputError(
            f"the screen needs a terminal. Without one, use `mode-engine rltp {name} --utility NAME=W,...` "
            f"or `mode-engine front {name}`."
        )

    from ..app import ModeApp

    app = ModeApp(opening)
    try:
        # asyncio takes the signal over only from Python's own handler.
        with ctrl_c.handled_by(signal.default_int_handler):
            app.run()
    finally:
        opened, findings = app.close_case()
    if app.return_code:
        sys.exit(app.return_code)
    if app.fault:
        raise app.fault
    if not opened:
        return

    from .job import finish
    from .notes import announce

    study = opened.job.study
    assert study
    for warning in dict.fromkeys(filter(None, [*opened.job.warnings, study.failure])):
        announce(warning)
    if not study.failure and study.path.exists():
        print(f"Saved. To go on: mode-engine explore {shlex.quote(str(study.path))}", file=sys.stderr)
    if findings:
        finish(opened.job, findings, common)
