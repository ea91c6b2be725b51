"""The options of a command or a function, and their checks."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from ..core.errors import InputError, located, suggest
from ..files.results import Findings

FRONT_OPTIONS = {
    "augmecon": ("points",),
    "weighted": ("points",),
    "exact": ("tolerance",),
    "nsga2": ("points", "population", "generations", "from_payoff", "polish"),
}
SEARCH_OPTIONS = {"exact": (), "nsga2": ("population", "generations")}

_SOLVERS = ("auto", "highs", "cbc", "gurobi")
_MOST_WORKERS = 256
_POPULATIONS = (4, 10_000)


@dataclass(frozen=True)
class Method:
    """A method's name and its own options. None, and False, mean that one was not given."""

    name: str
    points: int | None = None
    tolerance: float | None = None
    population: int | None = None
    generations: int | None = None
    from_payoff: bool = False
    polish: bool = False

    @classmethod
    def if_any(cls, name: str | None, points: int | None, tolerance: float | None) -> "Method | None":
        """For a command that gives a front only when asked. Each option implies its method."""
        if name is None and points is None and tolerance is None:
            return None
        return cls(name or ("augmecon" if tolerance is None else "exact"), points, tolerance)


@dataclass(frozen=True, kw_only=True)
class Request:
    """`prefix` stands before an option's name in messages."""

    require: str | Sequence[str] = ()
    fix: str | Sequence[str] | Mapping[str, float] = ()
    solver: str = "auto"
    gap: float = 0.0
    time_limit: float | None = None
    workers: int | None = None
    cluster: str | None = None
    seed: int = 0
    start: Sequence[Findings | Path] = ()
    study: Path | None = None
    prefix: str = ""

    @property
    def requires(self) -> Sequence[str]:
        return [self.require] if isinstance(self.require, str) else self.require

    @property
    def fixes(self) -> Sequence[str]:
        if isinstance(self.fix, Mapping):
            return [f"{name}={value}" for name, value in self.fix.items()]
        return [self.fix] if isinstance(self.fix, str) else self.fix

    def option(self, name: str) -> str:
        return self.prefix + name.replace("_", "-") if self.prefix else name

    def check(self) -> None:
        limit = self.time_limit
        self.expect("gap", self.gap, 0 <= self.gap < 1, "a share from 0 to below 1, such as 0.01 for 1%")
        self.expect("time_limit", limit, limit is None or limit > 0, "a number of seconds above 0")
        self.expect_count("workers", self.workers, 1, _MOST_WORKERS)
        self.expect("cluster", self.cluster, self.cluster != "", "a scheduler's address, such as tcp://HOST:8786")
        self.expect("seed", self.seed, _is_count(self.seed, 0), "a whole number of at least 0")
        self.expect("solver", self.solver, self.solver in _SOLVERS, f"one of {', '.join(_SOLVERS)}")
        if self.solver == "gurobi":
            from ..solving.mip_models import check_gurobi

            with located(self.option("solver")):
                check_gurobi()

    def check_method(self, method: Method, options: Mapping[str, Sequence[str]]) -> list[str]:
        """Gives a warning for each option that is not the method's."""
        if method.name not in options:
            raise InputError(f"there is no method '{method.name}'. {suggest(method.name, options)}")
        tolerance = method.tolerance
        self.expect("tolerance", tolerance, tolerance is None or 0 <= tolerance <= 1, "a share from 0 to 1, as in 0.01")
        self.expect_count("points", method.points, 2)
        self.expect_count("population", method.population, *_POPULATIONS)
        self.expect_count("generations", method.generations, 1)
        return [
            f"{self.option(option)} has no effect on the method {method.name}."
            for option, value in vars(method).items()
            if option not in ("name", *options[method.name]) and value is not None and value is not False
        ]

    def expect_count(self, option: str, value: int | None, least: int, most: int | None = None) -> None:
        holds = value is None or (_is_count(value, least) and value <= (most or value))
        self.expect(
            option, value, holds, f"a whole number {f'from {least} to {most}' if most else f'of at least {least}'}"
        )

    def expect(self, option: str, value: object, holds: bool, valid: str) -> None:
        if not holds:
            spelt = f"{value:g}" if isinstance(value, float) else repr(value)
            raise InputError(f"{self.option(option)} cannot be {spelt}. Use {valid}.")


def _is_count(value: object, least: int) -> bool:
    return hasattr(value, "__index__") and value.__index__() >= least
