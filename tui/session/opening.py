"""Opens a case for the screen, which always has a study; and remembers the studies that were opened."""

import contextlib
import re
import sys
import time
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING

from platformdirs import user_data_path

from mode_engine.core.errors import InputError

from ..commands.descriptors import output_dropped
from ..commands.options import Common

if TYPE_CHECKING:
    from mode_engine.api.job import Job
    from mode_engine.methods.rltp import Settings
    from mode_engine.modeling.case import Case

_MOST_RECENT = 8


@dataclass(frozen=True)
class Opening:
    """What was asked for. The engine is imported only once it is opened, so that the screen is up before."""

    case: str
    common: Common
    method: str = "exact"
    population: int | None = None
    generations: int | None = None

    def load(self) -> "Case":
        from mode_engine.files.cases import load_case
        from mode_engine.files.restrictions import parse_objectives

        from ..commands.job import with_changes

        with self._quiet():
            return with_changes(load_case(self.case, parse_objectives(self.common.objectives or ())), self.common)

    def _quiet(self) -> contextlib.AbstractContextManager[None]:
        """Only around a user's own code: Textual asks standard output for the terminal's size."""
        return output_dropped() if ".py:" in self.case else contextlib.nullcontext()

    def open(self) -> "Opened":
        from mode_engine.api.job import Job
        from mode_engine.api.request import Method
        from mode_engine.files.results import prepare_folder
        from mode_engine.files.study.database import is_new

        from ..commands.job import case_request

        common, case = self.common, self.load()
        made = not (common.study or case.study) or bool(common.study and is_new(common.study))
        with contextlib.ExitStack() as stack:
            # Starting a process needs a real standard error, and Textual's has no descriptor.
            with contextlib.redirect_stderr(sys.__stderr__), self._quiet():
                job = stack.enter_context(Job(case, case_request(common), time.time(), lambda _: None, resumes=True))
            if common.out:
                prepare_folder(common.out, common.overwrite)
            settings = job.search_settings(
                Method(self.method, population=self.population, generations=self.generations)
            )
            if not job.study:
                made = True
                job.open_study(_new_study(case.name))
            assert job.study
            _remember(job.study.path)
            return Opened(job, settings, made, stack.pop_all())


@dataclass(frozen=True)
class Opened:
    job: "Job"
    settings: "Settings"
    made_study: bool
    stack: contextlib.ExitStack

    def close(self) -> None:
        """A study that was made for it and has got no plan is not left behind."""
        self.stack.close()
        if self.made_study and self.job.study and self.job.study.is_empty:
            self.job.study.path.unlink(missing_ok=True)


def recent_studies() -> list[Path]:
    """The latest first."""
    paths = list((_folder() / "studies").glob("*.mode"))
    with contextlib.suppress(OSError, ValueError):
        paths += map(Path, (_folder() / "recent.txt").read_text("utf-8").splitlines())
    times = {}
    for path in paths:
        with contextlib.suppress(OSError, ValueError):
            times[path] = path.stat().st_mtime
    return sorted(times, key=times.__getitem__, reverse=True)[:_MOST_RECENT]


def _folder() -> Path:
    return user_data_path("mode-engine", appauthor=False)


def _remember(study: Path) -> None:
    with contextlib.suppress(OSError, ValueError):
        paths = dict.fromkeys([study.resolve(), *recent_studies()])
        _folder().mkdir(parents=True, exist_ok=True)
        (_folder() / "recent.txt").write_text("".join(f"{path}\n" for path in paths), "utf-8")


def _new_study(case: str) -> Path:
    """In the user's data folder, under a name that is not taken."""
    folder = _folder() / "studies"
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"{folder}: cannot be made ({error.strerror}). Name a file to save to, with --study."
        ) from None
    stem = re.sub(r"\W+", "-", f"{case[:60]}-{time.strftime('%Y-%m-%d-%H%M%S')}")
    paths = (folder / f"{stem}{f'-{number}' * (number > 1)}.mode" for number in count(1))
    return next(path for path in paths if not path.exists())
