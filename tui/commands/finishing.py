"""How a command reports its progress, takes Ctrl-C, and ends."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from mode_engine.analysis.blocks import Document, listings
from mode_engine.core.errors import NoPlanError
from mode_engine.files.results import prepare_folder

from . import ctrl_c
from .json_output import print_json
from .notes import print_stop, progress_line
from .options import Output

if TYPE_CHECKING:
    from mode_engine.api.work import Work
    from mode_engine.solving.run import Progress

EXIT_CODES = {"interrupted": ctrl_c.EXIT_CODE, "solver_failure": 4, "unsaved": 2}
_MOST_RANKED = 15


@contextmanager
def interruptible(work: "Work") -> Iterator["Progress"]:
    """Ctrl-C ends the work early, and what it has found is kept."""
    with progress_line() as on_progress, ctrl_c.handled_by(lambda *_: work.interrupt()):
        try:
            yield on_progress
        except NoPlanError as error:
            if work.stopped != "interrupted":
                raise
            print(error, file=sys.stderr)
            sys.exit(EXIT_CODES["interrupted"])


def prepare_output(output: Output, stem: str) -> None:
    """Before the work, so that none is lost to a folder that cannot take the tables whose names begin so."""
    if output.out:
        prepare_folder(output.out, output.overwrite, [each.name for each in output.out.glob(f"{stem}*.csv")])


def finish_analysis(document: Document, output: Output, work: "Work | None" = None) -> None:
    from mode_engine.analysis.telling import blocks_of
    from mode_engine.files.listings import write_listings

    from ..rendering import Rendered
    from .printing import new_console

    blocks = blocks_of(document)
    if output.json:
        print_json(document)
    else:
        new_console().print(Rendered(blocks, most_rows=_MOST_RANKED if document["kind"] == "choose" else None))
    if output.out:
        write_listings(listings(blocks), output.out, output.overwrite)
    if work:
        print_stop(work.stopped, work.failure)
        if work.stopped in EXIT_CODES:
            sys.exit(EXIT_CODES[work.stopped])
