"""Rewrites the section "Tables" of each model's page from its schema."""

import re
from pathlib import Path

from mode_engine.files.cases import installed_models
from mode_engine.modeling.case import Model
from mode_engine.modeling.schema import Field, Number, Switch

PAGES = Path(__file__).parent / "models"


def updated_page(model: Model) -> str:
    page = (PAGES / f"{model.name}.md").read_text(encoding="utf-8")
    return re.sub(r"(?ms)^## Tables\n.*?(?=^## )", lambda _: _section(model), page)


def _section(model: Model) -> str:
    lines = ["## Tables", "", "<!-- Written by docs/update_tables.py from the model's schema. -->", ""]
    lines += ["| Table (index columns) | Column | Unit or values | Meaning |", "|---|---|---|---|"]
    for table in model.tables:
        lines.append(f"| **{table.name}** ({', '.join(table.index_names)}) | | | {table.meaning} |")
        for field in table.fields:
            optional = " (optional)" if field.optional else ""
            lines.append(f"| | `{field.name}` | {_unit(field)} | {field.meaning}{optional} |")
    lines += ["", "| Setting | Default | Unit or values | Meaning |", "|---|---|---|---|"]
    for field in model.settings:
        lines.append(f"| `{field.name}` | {_default(field)} | {_unit(field)} | {field.meaning} |")
    return "\n".join([*lines, "", ""])


def _default(field: Field) -> str:
    if field.default is None:
        return "" if field.optional else "(required)"
    return f"{field.default:g}" if isinstance(field.default, float) else str(field.default).lower()


def _unit(field: Field) -> str:
    if isinstance(field, Switch):
        return "true, false"
    return field.unit if isinstance(field, Number) else ", ".join(field.choices)


if __name__ == "__main__":
    models = installed_models()
    for path in PAGES.glob("*.md"):
        path.write_text(updated_page(models[path.stem]), encoding="utf-8")
