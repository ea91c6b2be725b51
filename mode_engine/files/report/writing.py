"""Writes a report as one HTML file that needs no network, or as a workbook with a sheet for each table."""

import io
from collections.abc import Mapping, Sequence
from importlib.resources import files
from pathlib import Path

from ...analysis.blocks import Block, Code, Listing, listings
from ...core.errors import InputError
from ...modeling.plan_view import Flows
from ..cases import installed_models
from ..listings import distinct_names
from ..new_files import write_new
from ..sheets import add_sheet, new_workbook
from ..study.study import Study
from .charts import figure_of
from .content import Content

_MOST_ROWS = 60
_PAGES = (".html", ".htm")


def write_report(study_path: Path, path: Path, plan: int | None, overwrite: bool) -> str:
    """Gives a remark if it is on the knee, for want of a choice."""
    if path.suffix.lower() not in (*_PAGES, ".xlsx"):
        raise InputError(f"{path}: a report is a page or a workbook. End its name in .html or .xlsx.")
    if path.exists() and not overwrite:
        raise InputError(f"{path} exists. Name another file, or add --overwrite to replace it.")
    study = Study.read(study_path)
    content = Content(study, study.case.case(study_path, installed_models()), plan)
    write_new(path, _page(content) if path.suffix.lower() in _PAGES else _workbook(content.sections()), overwrite)
    return content.remark


def _page(content: Content) -> bytes:
    from jinja2 import Environment, StrictUndefined
    from plotly.offline import get_plotlyjs

    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    environment.tests |= {
        kind.__name__: lambda block, kind=kind: isinstance(block, kind) for kind in (Listing, Code, Flows)
    }
    template = environment.from_string(files(__package__).joinpath("page.html").read_text("utf-8"))
    page = template.render(content=content, figure_of=figure_of, most_rows=_MOST_ROWS, plotly=get_plotlyjs())
    return page.encode(errors="replace")


def _workbook(sections: Mapping[str, Sequence[Block]]) -> bytes:
    words = [
        [title, line]
        for title, blocks in sections.items()
        for block in blocks
        for line in (block.text.splitlines() if isinstance(block, Code) else [block] if isinstance(block, str) else [])
    ]
    tables = [Listing("decision", "", ["section", "text"], words)]
    tables += [table for blocks in sections.values() for table in listings(blocks)]
    with new_workbook(data := io.BytesIO()) as book:
        for name, table in zip(distinct_names(tables), tables, strict=True):
            add_sheet(book, name, table.header, table.rows, shares=table.shares)
    return data.getvalue()
