"""The command that opens the screen."""

import sys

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
    from mode_engine.api.job import Method
    from mode_engine.methods.rltp import Settings

    from ..app import ModeApp
    from ..explorer import Explorer
    from ..wording import case_title
    from .job import CommandJob

    with CommandJob(case, common) as job:
        # Textual reads standard input and draws on standard error.
        if not (sys.stdin.isatty() and sys.stderr.isatty()):
            raise InputError(
                "the screen needs a terminal. Without one, use `mode-engine rltp CASE --utility NAME=W,...` "
                "or `mode-engine front CASE`."
            )
        evolution = job.evolution(Method(method, population=population, generations=generations))
        explorer = Explorer(job.problem, job.new_run, Settings(seed=common.seed, evolution=evolution))
        app = ModeApp(explorer, case_title(job.case), job.warnings)
        app.run()
    if app.return_code:
        sys.exit(app.return_code)
    if isinstance(app.return_value, Exception):
        raise app.return_value
    if decision := app.return_value:
        job.finish(job.decided(None, decision))
