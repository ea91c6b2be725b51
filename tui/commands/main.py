"""The entry point, and the one place where a failure becomes a message and an exit code."""

import gc
import io
import os
import sys

from mode_engine.core.errors import InfeasibleError, InputError, ModeError, NoPlanError, UnboundedError

from . import ctrl_c

_EXIT_CODES = {InputError: 2, InfeasibleError: 3, UnboundedError: 3, NoPlanError: 4}


def main() -> None:
    # The parallelism is across workers, and NumPy's own threads are slow to start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # A result must not be lost to a label that the terminal's code page lacks.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
    try:
        with ctrl_c.ending_quietly():
            from .all_commands import run

            run(sys.argv[1:] or ["explore"])
    except ModeError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(next(code for kind, code in _EXIT_CODES.items() if isinstance(error, kind)))
    finally:
        # Spares the interpreter a last collection over all that was imported.
        gc.freeze()
