"""The command that opens the screen."""

import re
import shlex
import sys
import time
from itertools import count
from pathlib import Path

from mode_engine.core.errors import InputError

from .options import CaseName, Common, Generations, Population, SearchMethod, with_options


@with_options
def explore(
    common: Common,
    case: CaseName = "dairy",
    method: SearchMethod = "exact",
    population: Population = None,
    generations: Generations = None,
) -> None:
    """Choose a plan on screen, by marking those you like."""
    from mode_engine.analysis.wording import case_title
    from mode_engine.api.request import Method

    from ..app import ModeApp
    from ..explorer import Explorer
    from .job import CommandJob

    with CommandJob(case, common, resumes=True) as job:
        # Textual reads standard input and draws on standard error.
        if not (sys.stdin.isatty() and sys.stderr.isatty()):
            raise InputError(
                "the screen needs a terminal. Without one, use `mode-engine rltp CASE --utility NAME=W,...` "
                "or `mode-engine front CASE`."
            )
        settings = job.search_settings(Method(method, population=population, generations=generations))
        if not job.study:
            job.open_study(_new_study(job.case.name))
        assert job.study
        explorer = Explorer(job.problem, job.new_run, settings, job.study, job.last_search(settings))
        app = ModeApp(explorer, case_title(job.case), job.warnings)
        app.run()
    if job.study.failure:
        job.warn(job.study.failure)
    elif explorer.search:
        print(f"Saved. To go on: mode-engine explore {shlex.quote(str(job.study.path))}", file=sys.stderr)
    if app.return_code:
        sys.exit(app.return_code)
    if isinstance(app.return_value, Exception):
        raise app.return_value
    if decision := app.return_value:
        job.finish(job.decided(None, decision))


def _new_study(case: str) -> Path:
    """In the user's data folder, under a name that is not taken."""
    from platformdirs import user_data_path

    folder = user_data_path("mode-engine", appauthor=False) / "studies"
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"{folder}: cannot be made ({error.strerror}). Name a file to save to, with --study."
        ) from None
    stem = re.sub(r"\W+", "-", f"{case[:60]}-{time.strftime('%Y-%m-%d-%H%M%S')}")
    paths = (folder / f"{stem}{f'-{number}' * (number > 1)}.mode" for number in count(1))
    return next(path for path in paths if not path.exists())
