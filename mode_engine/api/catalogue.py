"""Loading, listing and writing cases."""

import os
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from ..core.errors import InputError
from ..core.problem import Problem, Sense
from ..files.cases import list_cases, load_case
from ..files.model_files.access import check_target, write_model
from ..files.new_case import write_new_case
from ..files.restrictions import parse_objectives, parse_scope
from ..files.study.replay import SCRIPT_SUFFIX, write_script
from ..modeling.case import Case, Model
from .request import Request

if TYPE_CHECKING:
    import pandas as pd

Location = str | os.PathLike[str]
Source = Location | Case | Problem


def load(
    case: Location,
    *,
    set: Mapping[str, float | str | bool] | None = None,
    scale: Mapping[str, float] | None = None,
    objectives: Mapping[str, Sense] | None = None,
) -> Case:
    """Reads anything that the commands take as CASE. The keywords are their --set, --scale and --objective."""
    loaded = load_case(
        os.fspath(case), parse_objectives(f"{name}:{sense}" for name, sense in (objectives or {}).items())
    )
    return changed(loaded, set, scale)


def changed(case: Case, set: Mapping[str, float | str | bool] | None, scale: Mapping[str, float] | None) -> Case:
    for name, value in (set or {}).items():
        case = case.with_value(name, str(value), f"set {name}={value}")
    for name, factor in (scale or {}).items():
        case = case.with_factor(name, factor, f"scale {name}={factor}")
    return case


def cases() -> "pd.DataFrame":
    """The bundled cases, by name."""
    import pandas as pd

    return pd.DataFrame(list_cases()).set_index("name")


def init(model: str, path: Location, *, size: int | None = None, seed: int | None = None) -> None:
    """Writes a case to edit, as a folder or .xlsx file: the bundled one, or with a size or a seed, a generated one."""
    write_new_case(model, Path(path), size, seed)


def export(
    case: Source,
    path: Location,
    *,
    require: str | Sequence[str] = (),
    fix: str | Sequence[str] | Mapping[str, float] = (),
    overwrite: bool = False,
) -> None:
    """Writes the model as a .mop, .mps or .lp file, gzipped if the name ends in .gz.

    A .toml file gets the search of a study instead, as an RLTP script.
    """
    if Path(path).suffix.lower() == SCRIPT_SUFFIX:
        if warning := write_script(as_case(case).study, Path(path), overwrite):
            warnings.warn(warning, stacklevel=2)
        return
    check_target(Path(path), overwrite)
    case, request = as_case(case), Request(require=require, fix=fix)
    problem = case.problem()
    write_model(problem, parse_scope(problem, request.requires, request.fixes, prefix=""), case.name, Path(path))


def as_case(source: Source) -> Case:
    if isinstance(source, Case):
        return source
    if isinstance(source, Problem):
        return Case.of(Model(name="model", build=lambda case: source))
    if isinstance(source, str | os.PathLike):
        return load(source)
    raise InputError(
        f"a {type(source).__name__} is no case. Give a name, a path, load(...) or from_mip(model, objectives)."
    )
