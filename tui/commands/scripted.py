"""The commands that need no screen."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

from typer import Option

from mode_engine.core.errors import InputError

from .json_output import print_json
from .options import (
    CaseName,
    Common,
    FrontMethod,
    Generations,
    Points,
    Population,
    SearchMethod,
    Tolerance,
    with_options,
)


@with_options
def check(common: Common, case: CaseName) -> None:
    """List every fault in a case's data, sum it up, and say why if it has no plan."""
    from mode_engine.files.summary import summary_of

    from .job import CommandJob
    from .notes import announce
    from .study_printing import print_summary

    if common.out:
        announce("check writes no files, so --out is ignored. For the summary in a file, redirect --json.")
    with CommandJob(case, replace(common, out=None), reads_only=True) as job:
        if not common.json:
            print_summary(job.case, summary_of(job.case, job.problem))
        with job.running() as run:
            summary = job.check(run)
    if common.json:
        print_json(summary)
    else:
        print("The data are sound, and the case has plans.")


@with_options
def payoff(common: Common, case: CaseName) -> None:
    """The payoff table: the best plan for each objective.

    Ties go to the other objectives, in declared order.
    """
    from .job import CommandJob

    with CommandJob(case, common) as job, job.running() as run:
        findings = job.payoff(run)
    job.finish(findings)


@with_options
def solve(
    common: Common,
    case: CaseName,
    optimize: Annotated[str, Option(metavar="NAME", help="The objective that comes first.")],
    heuristic: Annotated[
        str | None,
        Option(
            metavar="NAME", help="A good plan and a bound, unproven: dive, relax-and-fix, or recovery's lagrangian."
        ),
    ] = None,
) -> None:
    """One efficient plan: the best for one objective.

    Ties go to the other objectives, in declared order.
    """
    from .job import CommandJob

    with CommandJob(case, common) as job, job.running() as run:
        findings = job.solve(run, optimize, heuristic)
    job.finish(findings)


@with_options
def front(
    common: Common,
    case: CaseName,
    method: Annotated[
        FrontMethod,
        Option(help="A grid of limits; the complete front, or a proven cover of it; weighted sums; or an evolution."),
    ] = "augmecon",
    points: Points = None,
    tolerance: Tolerance = None,
    population: Population = None,
    generations: Generations = None,
    from_payoff: Annotated[bool, Option("--from-payoff", help="Let nsga2 start from the exact payoff table.")] = False,
    polish: Annotated[
        bool, Option("--polish", help="Prove each plan of nsga2, or replace it by a better one.")
    ] = False,
) -> None:
    """A Pareto front: efficient plans from end to end."""
    from mode_engine.api.request import Method

    from .job import CommandJob

    with CommandJob(case, common) as job, job.running() as run:
        findings = job.front(run, Method(method, points, tolerance, population, generations, from_payoff, polish))
    job.finish(findings)


@with_options
def rltp(
    common: Common,
    case: CaseName,
    script: Annotated[Path | None, Option(metavar="FILE", help="A TOML file with the answers of each round.")] = None,
    utility: Annotated[
        str | None, Option(metavar="NAME=W,...", help="Play a planner who likes this weighted sum.")
    ] = None,
    rounds: Annotated[
        int | None,
        Option(metavar="N", min=1, help="At most so many; by default the script's, or 5."),
    ] = None,
    method: SearchMethod = "exact",
    population: Population = None,
    generations: Generations = None,
) -> None:
    """The preference search, without a screen."""
    if (script is None) == (utility is None):
        raise InputError("rltp needs one decision maker. Give either --script FILE or --utility NAME=W,...")

    from dataclasses import replace

    from mode_engine.api.request import Method
    from mode_engine.files.restrictions import parse_weights
    from mode_engine.files.rltp_script import read_script
    from mode_engine.methods.players import UTILITY_ROUNDS, play_script, play_utility

    from .job import CommandJob

    with CommandJob(case, common) as job, job.running() as run:
        settings = job.search_settings(Method(method, population=population, generations=generations))
        if script is not None:
            answers = read_script(script, job.problem, settings)
            decision = play_script(run, replace(answers, rounds=answers.rounds[:rounds]), job.save_search)
        else:
            weights = parse_weights(job.problem, utility or "", "--utility")
            decision = play_utility(run, settings, weights, rounds or UTILITY_ROUNDS, job.save_search)
        job.save_search(decision.search, decision.chosen)
        findings = job.decided(run, decision)
    job.finish(findings)
