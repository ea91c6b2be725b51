"""Reading a study."""

from collections.abc import Iterable
from pathlib import Path

from ..files.study.listing import findings_of
from ..files.study.study import Study
from .catalogue import Location
from .result import Result


def show(study: Location, plan: int | Iterable[int] = ()) -> Result:
    """The plans of a study with its last search, or those with the given ids."""
    return Result(findings_of(Study.read(Path(study)), list(plan) if isinstance(plan, Iterable) else [plan]))
