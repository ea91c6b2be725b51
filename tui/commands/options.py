"""The options that several commands take, declared once."""

import contextlib
import inspect
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Literal

from typer import Argument, Option

from .starting import workers_starting

CASE_HELP = "A bundled case (see `cases`), a folder, a workbook, a study, a model file, or FILE.py:FUNCTION."
CaseName = Annotated[str, Argument(metavar="CASE", help=CASE_HELP)]
StudyFile = Annotated[Path, Argument(metavar="STUDY", help="A file that --study or the screen wrote.")]
FrontMethod = Literal["augmecon", "exact", "weighted", "nsga2"]
Points = Annotated[
    int | None,
    Option(
        metavar="N",
        min=2,
        help="Values of each limit or weight, ends included; default 10. For nsga2, the most plans to list.",
    ),
]
Tolerance = Annotated[
    float | None,
    Option(metavar="T", help="For exact, the coverage gap to get below: by default 0 for integers, else 0.01."),
]
SearchMethod = Annotated[
    Literal["exact", "nsga2"], Option(help="Proven plans; or evolved ones, for a model that is too slow to prove.")
]
Population = Annotated[int | None, Option(metavar="N", help="For nsga2, the plans in a generation; default 100.")]
Generations = Annotated[
    int | None, Option(metavar="N", help="For nsga2; by default, as many as the time limit allows, or else 30 to 300.")
]


@dataclass(frozen=True, kw_only=True)
class Changes:
    sets: Annotated[
        list[str] | None, Option("--set", metavar="NAME=VALUE", help="Change a setting, or a whole column.")
    ] = None
    scales: Annotated[
        list[str] | None,
        Option("--scale", metavar="NAME=FACTOR", help="Multiply a setting or a column, after --set."),
    ] = None


@dataclass(frozen=True, kw_only=True)
class CaseOptions(Changes):
    requires: Annotated[
        list[str] | None, Option("--require", metavar="LIMIT", help="Limit an objective: 'impact<=9e6'.")
    ] = None
    fixes: Annotated[
        list[str] | None, Option("--fix", metavar="NAME=VALUE", help="Hold a variable: 'open[Amol plant]=1'.")
    ] = None
    objectives: Annotated[
        list[str] | None,
        Option(
            "--objective", metavar="NAME:min|max", help="Choose the objectives among a model's own and its variables."
        ),
    ] = None


@dataclass(frozen=True, kw_only=True)
class Solving:
    solver: Annotated[
        Literal["auto", "highs", "cbc", "gurobi"], Option(help="auto keeps whichever search proves the fastest.")
    ] = "auto"
    time_limit: Annotated[
        float | None, Option(metavar="SECONDS", help="For the whole command; on the screen, for each round or front.")
    ] = None
    workers: Annotated[
        int | None,
        Option(metavar="N", min=1, max=256, help="Solver processes; by default one a core, up to 8."),
    ] = None
    cluster: Annotated[str | None, Option(metavar="ADDRESS", help="Solve on the workers of this Dask scheduler.")] = (
        None
    )
    seed: Annotated[int, Option(metavar="S", min=0, help="Seed of all that is drawn at random.")] = 0


@dataclass(frozen=True, kw_only=True)
class Output:
    json: Annotated[bool, Option("--json", help="Print JSON, and nothing else, on standard output.")] = False
    out: Annotated[Path | None, Option(metavar="DIR", help="Write the result there as CSV files.")] = None
    overwrite: Annotated[bool, Option("--overwrite", help="Let --out replace those files.")] = False


@dataclass(frozen=True, kw_only=True)
class Common(Output, Solving, CaseOptions):
    gap: Annotated[float, Option(metavar="G", help="Relative gap at which a solve may stop.")] = 0.0
    starts: Annotated[
        list[Path] | None, Option("--start", metavar="DIR", help="Start from the plans that --out wrote there.")
    ] = None
    study: Annotated[
        Path | None, Option(metavar="FILE", help="Keep everything there as it happens; run again to resume.")
    ] = None


@dataclass(frozen=True, kw_only=True)
class StressOptions(Output, Solving, Changes):
    pass


def with_options(command: Callable[..., None]) -> Callable[..., None]:
    """Shows Typer the fields of the command's first parameter in its place."""
    first, *own = inspect.signature(command).parameters.values()
    shared = inspect.signature(first.annotation).parameters

    def spliced(**arguments: Any) -> None:
        options = first.annotation(**{name: arguments.pop(name) for name in shared})
        # The screen starts its own, so that it is drawn first.
        early = isinstance(options, Solving) and options.cluster is None and command.__name__ != "explore"
        with workers_starting(options.workers) if early else contextlib.nullcontext():
            command(options, **arguments)

    parameters = [*own, *shared.values()]
    spliced.__name__, spliced.__doc__ = command.__name__, command.__doc__
    spliced.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    spliced.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    return spliced
