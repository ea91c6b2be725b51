"""Writes a case for the user to edit: a bundled one, or a generated one."""

import shutil
from collections.abc import Mapping
from pathlib import Path

from ..core.errors import InputError, suggest
from ..modeling.case import Model
from .cases import installed_models, load_bundled
from .csv_sheet import make_folder
from .tables import workbooks
from .tables.writing import Rows, write_folder, write_guide, write_workbook


def write_new_case(name: str, path: Path, size: int | None, seed: int | None) -> Model:
    """`name` is a model or a bundled case. A size or a seed asks for a generated case."""
    models = installed_models()
    models |= {case: model for model in models.values() for case in model.bundled}
    if name not in models:
        raise InputError(f"there is no model '{name}'. {suggest(name, models)}")
    model = models[name]
    copies = size is None and seed is None and name in model.bundled
    if not copies and not model.generate:
        raise InputError(f"{model.name} has no generator. Name one of its bundled cases, with no size and no seed.")
    if size is not None and not 1 <= size <= model.largest_size:
        raise InputError(f"{model.name} has no size {size}. Use a size from 1 to {model.largest_size}.")
    _check_target(path)
    if path.suffix.lower() == ".xlsx":
        make_folder(path.parent)
        write_workbook(model, _bundled(name) if copies else _generated(model, size, seed), path)
        return model
    make_folder(path)
    write_guide(model, path)
    if copies:
        for table in model.bundled[name].folder.glob("*.csv"):
            shutil.copyfile(table, path / table.name)
    else:
        write_folder(model, _generated(model, size, seed), path)
    return model


def _check_target(path: Path) -> None:
    if path.suffix.lower() in workbooks.SUFFIXES and path.suffix.lower() != ".xlsx":
        raise InputError(f"{path}: MODE reads {path.suffix} files, but writes .xlsx. Name such a file, or a folder.")
    if path.suffix.lower() == ".xlsx" and path.exists():
        raise InputError(f"{path} exists, and is not overwritten. Name a new file.")
    if path.is_dir() and any(path.iterdir()):
        raise InputError(f"{path} is not empty, and nothing in it is overwritten. Name a new folder.")


def _bundled(name: str) -> Mapping[str, Rows]:
    case = load_bundled(name)
    settings = [("model", case.model.name), *((each, case.settings[each]) for each in case.origins)]
    return {"settings": settings} | {
        name: list(zip(*(table.columns[column] for column in table.schema.column_names), strict=True))
        for name, table in case.tables.items()
    }


def _generated(model: Model, size: int | None, seed: int | None) -> Mapping[str, Rows]:
    assert model.generate
    generated = model.generate(size or 1, seed or 0)
    return {"settings": [("model", model.name), *generated.settings.items()], **generated.tables}
