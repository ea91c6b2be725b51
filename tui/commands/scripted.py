"""The commands that need no screen."""

from pathlib import Path
from typing import Annotated, Literal

from typer import Option

from mode_engine.core.errors import InputError

from .options import CaseName, Common, with_common_options

_UTILITY_ROUNDS = 5


@with_common_options
def payoff(common: Common, case: CaseName) -> None:
    """The payoff table: the best plan for each objective.

    Ties go to the other objectives, in declared order.
    """
    from mode_engine.methods.payoff import payoff_table

    from .job import Job

    with Job(case, common) as job, job.running() as run:
        rows = payoff_table(run).rows
    job.finish(job.result(run, rows), first_objectives=range(len(rows)))


@with_common_options
def solve(
    common: Common,
    case: CaseName,
    optimize: Annotated[str, Option(metavar="NAME", help="The objective that comes first.")],
) -> None:
    """One efficient plan: the best for one objective.

    Ties go to the other objectives, in declared order.
    """
    from mode_engine.files.restrictions import located
    from mode_engine.methods.payoff import lexicographic_optima

    from .job import Job

    with Job(case, common) as job:
        with located("--optimize"):
            first = job.problem.objective_index(optimize)
        with job.running() as run:
            plans = lexicographic_optima(run, [first])
    job.finish(job.result(run, plans), first_objectives=[first])


@with_common_options
def front(
    common: Common,
    case: CaseName,
    method: Annotated[
        Literal["augmecon", "weighted"], Option(help="Augmented epsilon-constraint, or weighted sums.")
    ] = "augmecon",
    points: Annotated[int, Option(metavar="N", min=2, help="Values of each limit or weight, ends included.")] = 10,
) -> None:
    """A Pareto front: efficient plans from end to end."""
    from mode_engine.methods.augmecon import augmecon
    from mode_engine.methods.weighted import weighted

    from .job import Job

    with Job(case, common) as job, job.running() as run:
        found = {"augmecon": augmecon, "weighted": weighted}[method](run, points)
    job.finish(job.result(run, found.solutions, coverage_gap=found.coverage_gap))


@with_common_options
def rltp(
    common: Common,
    case: CaseName,
    script: Annotated[Path | None, Option(metavar="FILE", help="A TOML file with the answers of each round.")] = None,
    utility: Annotated[
        str | None, Option(metavar="NAME=W,...", help="Play a planner who likes this weighted sum.")
    ] = None,
    rounds: Annotated[
        int | None,
        Option(metavar="N", min=1, help=f"At most so many; by default the script's, or {_UTILITY_ROUNDS}."),
    ] = None,
) -> None:
    """The preference search, without a screen."""
    if (script is None) == (utility is None):
        raise InputError("rltp needs one decision maker. Give either --script FILE or --utility NAME=W,...")

    from dataclasses import replace

    from mode_engine.files.restrictions import parse_weights
    from mode_engine.files.rltp_script import read_script
    from mode_engine.methods.players import play_script, play_utility
    from mode_engine.methods.rltp import Settings

    from .job import Job

    settings = Settings(seed=common.seed)
    with Job(case, common) as job, job.running() as run:
        if script is not None:
            answers = read_script(script, job.problem, settings)
            decision = play_script(run, replace(answers, rounds=answers.rounds[:rounds]))
        else:
            weights = parse_weights(job.problem, utility or "", "--utility")
            decision = play_utility(run, settings, weights, rounds or _UTILITY_ROUNDS)
    job.finish(job.result(run, decision.search.seen, decision=decision))
