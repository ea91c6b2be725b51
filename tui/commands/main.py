"""The entry point, and the one place where a failure becomes a message and an exit code."""

import gc
import io
import os
import sys

import typer

from mode_engine.core.errors import InfeasibleError, InputError, ModeError, NoPlanError, UnboundedError

from . import analyses, catalogue, explore, scripted, studies

_EXIT_CODES = {InputError: 2, InfeasibleError: 3, UnboundedError: 3, NoPlanError: 4}

app = typer.Typer(
    help="Find efficient plans for conflicting objectives, and choose among them. With no command, open the screen.",
    add_completion=False,
    # Plain help: it is quicker, and brackets in it are not markup.
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
for command in (
    explore.explore,
    catalogue.cases,
    catalogue.init,
    scripted.check,
    scripted.payoff,
    scripted.solve,
    scripted.front,
    scripted.rltp,
    studies.show,
    analyses.choose,
    analyses.sweep,
    analyses.stress,
    analyses.compare,
    analyses.report,
    catalogue.export,
):
    app.command()(command)


def main() -> None:
    # The parallelism is across workers, and NumPy's own threads are slow to start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # A result must not be lost to a label that the terminal's code page lacks.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
    try:
        app(sys.argv[1:] or ["explore"], prog_name="mode-engine")
    except ModeError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(next(code for kind, code in _EXIT_CODES.items() if isinstance(error, kind)))
    finally:
        # Spares the interpreter a last collection over all that was imported.
        gc.freeze()
