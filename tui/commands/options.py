"""The options that every solving command takes, declared once."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Literal

from typer import Argument, Option

CaseName = Annotated[str, Argument(metavar="CASE", help="A bundled case (see `cases`), or a folder of CSV tables.")]


@dataclass(frozen=True, kw_only=True)
class Common:
    sets: Annotated[
        list[str] | None, Option("--set", metavar="NAME=VALUE", help="Change a setting, or a whole column.")
    ] = None
    scales: Annotated[
        list[str] | None,
        Option("--scale", metavar="NAME=FACTOR", help="Multiply a setting or a column, after --set."),
    ] = None
    requires: Annotated[
        list[str] | None, Option("--require", metavar="LIMIT", help="Limit an objective: 'impact<=9e6'.")
    ] = None
    fixes: Annotated[
        list[str] | None, Option("--fix", metavar="NAME=VALUE", help="Hold a variable: 'open[Amol plant]=1'.")
    ] = None
    solver: Annotated[Literal["auto", "highs", "cbc", "gurobi"], Option(help="auto is HiGHS.")] = "auto"
    gap: Annotated[float, Option(metavar="G", help="Relative gap at which a solve may stop.")] = 0.0
    time_limit: Annotated[
        float | None, Option(metavar="SECONDS", help="For the whole command; on the screen, for each round.")
    ] = None
    workers: Annotated[
        int | None,
        Option(metavar="N", min=1, max=256, help="Solver processes; by default one a core, up to 8."),
    ] = None
    seed: Annotated[int, Option(metavar="S", min=0, help="Seed of the weights that a search draws.")] = 0
    json: Annotated[bool, Option("--json", help="Print JSON, and nothing else, on standard output.")] = False
    out: Annotated[Path | None, Option(metavar="DIR", help="Write front.csv and plans.csv there.")] = None
    overwrite: Annotated[bool, Option("--overwrite", help="Let --out replace those files.")] = False


def with_common_options(command: Callable[..., None]) -> Callable[..., None]:
    """Shows Typer the fields of Common in place of the command's first parameter."""
    own = list(inspect.signature(command).parameters.values())[1:]
    shared = inspect.signature(Common).parameters

    def spliced(**arguments: Any) -> None:
        command(Common(**{name: arguments.pop(name) for name in shared}), **arguments)

    parameters = [*own, *shared.values()]
    spliced.__name__, spliced.__doc__ = command.__name__, command.__doc__
    spliced.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    spliced.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    return spliced
