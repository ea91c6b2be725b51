"""Finds and loads what the user names as CASE."""

from importlib.metadata import entry_points
from pathlib import Path

from ..core.errors import InputError, suggest
from ..modeling.case import Case, Model
from ..modeling.schema import Index, TableSchema, Text
from ..modeling.table import Table, parse_table
from .csv_sheet import read_csv

_SETTINGS = TableSchema(
    "settings",
    "the model's name and its settings",
    (Index("name"),),
    (Text("value", "the setting's value", optional=True),),
)


def installed_models() -> dict[str, Model]:
    return {point.name: point.load() for point in entry_points(group="mode_engine.models")}


def load_case(name: str) -> Case:
    """A bundled case, or a folder of CSV tables."""
    models = installed_models()
    folder = _find_folder(name, models)
    return _load_folder(folder.resolve().name if folder == Path(name) else name, folder, models)


def load_bundled(name: str) -> Case:
    """Whatever folders the working directory has."""
    models = installed_models()
    return _load_folder(name, _bundled_folders(models)[name], models)


def _bundled_folders(models: dict[str, Model]) -> dict[str, Path]:
    return {case: each.folder for model in models.values() for case, each in model.bundled.items()}


def _load_folder(name: str, folder: Path, models: dict[str, Model]) -> Case:
    settings = _read_table(folder, _SETTINGS)
    values = dict(settings["value"])
    if not values.get("model"):
        raise InputError(f"{settings.source}: no model is named. Add a row such as model,{next(iter(models))}.")
    if values["model"] not in models:
        raise settings.fault(
            "model", "value", f"there is no model '{values['model']}'. {suggest(values['model'], models)}"
        )
    model = models[values.pop("model")]
    defaults = {field.name: field.default for field in model.settings}
    settings.expect_labels("name", ["model", *defaults], f"a setting of {model.name}")
    tables = {schema.name: _read_table(folder, schema) for schema in model.tables}
    case = Case(name, model, tables, defaults, origins={})
    for setting, text in values.items():
        origin = f"{settings.source}, row {settings.rows[setting,]}, setting {setting}"
        case = case.with_value(f"settings.{setting}", text or "", origin)
    return case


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
        raise InputError(f"{name}: a case is a folder of CSV tables, and this is a file. Name the folder.")
    if not name or not path.is_dir():
        raise InputError(f"'{name}' is neither a folder nor a bundled case. {suggest(name, bundled)}")
    return path


def _read_table(folder: Path, schema: TableSchema) -> Table:
    path = folder / f"{schema.name}.csv"
    if not path.exists():
        columns = ", ".join(schema.column_names)
        raise InputError(f"{folder}: {path.name} is missing ({schema.meaning}). Add it, with the columns {columns}.")
    return parse_table(schema, read_csv(path))
