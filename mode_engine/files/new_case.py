"""Writes a case for the user to edit: a bundled one, or a generated one."""

import shutil
from pathlib import Path

from ..core.errors import InputError, suggest
from ..modeling.case import Model
from .cases import installed_models
from .csv_sheet import make_folder, write_csv

_WORKBOOKS = (".xlsx", ".xls", ".ods")


def write_new_case(name: str, folder: Path, size: int | None, seed: int | None) -> Model:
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
    _make_empty_folder(folder)
    if copies or not model.generate:
        for table in model.bundled[name].folder.glob("*.csv"):
            shutil.copyfile(table, folder / table.name)
        return model
    generated = model.generate(size or 1, seed or 0)
    write_csv(folder / "settings.csv", ["name", "value"], [("model", model.name), *generated.settings.items()])
    for schema in model.tables:
        write_csv(folder / f"{schema.name}.csv", schema.column_names, generated.tables[schema.name])
    return model


def _make_empty_folder(folder: Path) -> None:
    if folder.suffix.lower() in _WORKBOOKS:
        raise InputError(f"{folder}: a case is a folder of CSV tables. Name a folder, without {folder.suffix}.")
    if folder.is_dir() and any(folder.iterdir()):
        raise InputError(f"{folder} is not empty, and nothing in it is overwritten. Name a new folder.")
    make_folder(folder)
