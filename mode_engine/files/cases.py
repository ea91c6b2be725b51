"""Finds and loads what the user names as CASE."""

import re
import sys
from collections.abc import Mapping
from importlib.metadata import entry_points
from pathlib import Path

from ..core.errors import InputError, suggest
from ..core.problem import Sense
from ..modeling.case import Case, Model
from .model_files.source import kind_of
from .own_models import file_model, function_model
from .study.database import is_study
from .study.study import Study
from .tables import workbooks
from .tables.folders import Folder
from .tables.reading import read_case

_FUNCTION = re.compile(r"(.*\.py)(?::([^/\\]*))?")


def installed_models() -> dict[str, Model]:
    models = {}
    for point in entry_points(group="mode_engine.models"):
        try:
            models[point.name] = point.load()
        except Exception as error:  # Another package's fault must not take the other models with it.
            print(f"Warning: the model {point.name} ({point.value}) cannot be loaded: {error!r}.", file=sys.stderr)
    return models


def list_cases() -> list[dict[str, object]]:
    return [
        {"name": name, "model": model.name, "summary": bundled.summary, "largest_size": model.largest_size}
        for model in installed_models().values()
        for name, bundled in model.bundled.items()
    ]


def load_case(name: str, objectives: Mapping[str, Sense] | None = None) -> Case:
    """A bundled case, a folder of CSV tables, a workbook, a model file, a study, or `file.py:function`."""
    path, chosen = Path(name), objectives or {}
    if (script := _FUNCTION.fullmatch(name)) and not path.is_dir():
        return Case.of(function_model(Path(script[1]), script[2], chosen))
    if kind_of(path) and not path.is_dir():
        return Case.of(file_model(path, chosen))
    if chosen:
        raise InputError(f"{name} declares its own objectives. They can be chosen only for a model file or a function.")
    models = installed_models()
    if is_study(path):
        return Study.read(path).case.case(path, models)
    if path.suffix.lower() in workbooks.SUFFIXES and not path.is_dir():
        return read_case(path.stem, workbooks.Workbook(path), models)
    folder = _find_folder(name, models)
    return read_case(folder.resolve().name if folder == path else name, Folder(folder), models)


def load_bundled(name: str) -> Case:
    """Whatever folders the working directory has."""
    models = installed_models()
    return read_case(name, Folder(_bundled_folders(models)[name]), models)


def _bundled_folders(models: dict[str, Model]) -> dict[str, Path]:
    return {case: each.folder for model in models.values() for case, each in model.bundled.items()}


def _find_folder(name: str, models: dict[str, Model]) -> Path:
    bundled = _bundled_folders(models)
    path = Path(name)
    if name in bundled:
        # Either guess could give the answer for data that the user did not mean.
        if (path / "settings.csv").is_file():
            raise InputError(
                f"'{name}' is both a bundled case and a folder here. "
                f"Write ./{name} for the folder, or rename the folder to use the bundled case."
            )
        return bundled[name]
    if path.is_file():
        raise InputError(
            f"{name}: this kind of file is no case. Name a folder of CSV tables, a workbook (.xlsx, .xls, .ods), "
            "a study, a file that ends in .mop, .mps or .lp (or .gz after that), or FILE.py:FUNCTION."
        )
    if not name or not path.is_dir():
        raise InputError(f"'{name}' is neither a folder nor a bundled case. {suggest(name, bundled)}")
    return path
