"""Finds a table's columns among the cells of a file."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from statistics import mode

from ...core.errors import NEARLY, InputError, raise_all
from ...modeling.schema import Number, TableSchema
from .grid import Cell, Grid, as_text, name_key, split_unit
from .numbers import readings

_FAINTLY = 0.6


@dataclass(frozen=True)
class Sheet:
    """`numbers` are the rows' numbers. `columns` may lack optional and index columns; `spare` holds all others."""

    schema: TableSchema
    source: str
    separator: str
    numbers: Sequence[int]
    columns: Mapping[str, Sequence[Cell]]
    spare: Mapping[str, Sequence[Cell]]


def find_sheet(schema: TableSchema, grid: Grid, faults: list[str], warnings: list[str]) -> Sheet:
    """It raises the faults that leave nothing to read, and adds those of single rows to the list."""
    if not grid.rows:
        raise InputError(f"{grid.source}: the file is empty. It needs the columns {', '.join(schema.column_names)}.")
    top = grid.header(schema)[0]
    header = list(map(as_text, grid.rows[top]))
    positions = _positions(schema, header, f"{grid.source}, row {top}", warnings)
    rows, last = {}, max(positions.values())
    usual = mode(map(len, grid.rows.values()))
    for number, cells in grid.rows.items():
        if number <= top:
            continue
        # An unquoted 1,250 shifts the cells after it, and shows only as one too many.
        too_many = len(cells) > len(header) and (any(cells[len(header) :]) or len(cells) > usual)
        if grid.separator == "," and too_many and readings(as_text(cells[last + 1])):
            faults.append(
                f"{grid.source}, row {number}: '{cells[last + 1]}' stands under no column name of row {top}. "
                "Put quotes around a number or a text that has a comma, or name the column."
            )
        row = [*cells, *[""] * (len(header) - len(cells))]
        if any(row[position] != "" for position in positions.values()):
            rows[number] = row
    if not rows:
        raise InputError(f"{grid.source}: the table has no rows. Fill it in ({schema.meaning}).")
    spare = {name: at for at, name in enumerate(header) if name and at not in positions.values()}
    columns, others = (
        {name: [row[at] for row in rows.values()] for name, at in each.items()} for each in (positions, spare)
    )
    return Sheet(schema, grid.source, grid.separator, list(rows), columns, others)


def _positions(schema: TableSchema, header: Sequence[str], place: str, warnings: list[str]) -> dict[str, int]:
    units = {each.name: each.unit for each in schema.fields if isinstance(each, Number)}
    positions, faults = {}, []
    for name in schema.column_names:
        found = [at for at, text in enumerate(header) if text.casefold() == name] or [
            at for at, text in enumerate(header) if _is_named(text, name, units.get(name, ""))
        ]
        if len(found) > 1:
            faults.append(f"{place}: there are two columns '{name}'. Keep one of the two.")
        if found:
            positions[name] = found[0]
    others = {
        name_key(split_unit(text)[0]): text for at, text in enumerate(header) if text and at not in positions.values()
    }
    optional = {each.name for each in schema.fields if each.optional}
    for name in schema.column_names:
        if name in positions:
            continue
        missing = f"{place}: the column '{name}' is missing."
        near = get_close_matches(name, others, n=1, cutoff=NEARLY)
        faint = get_close_matches(name, others, n=1, cutoff=_FAINTLY) or [each for each in others if name in each]
        needed = name not in optional and (name not in schema.index_names or not positions)
        if near or (faint and needed):
            meant = others[(near or faint)[0]]
            unit = f", and give its values in {units[name]}" if name in units and split_unit(meant)[1] else ""
            faults.append(f"{missing} If '{meant}' is meant, rename it{unit}.")
        elif needed:
            required = ", ".join(each for each in schema.column_names if each not in optional)
            faults.append(f"{missing} Add it: one row must name the columns {required}.")
        elif faint:
            warnings.append(f"{place}: the column '{others[faint[0]]}' is not read. If '{name}' is meant, rename it.")
    raise_all(faults)
    if not positions:
        raise InputError(f"{place}: none of the columns {', '.join(schema.column_names)} is there. Add them.")
    return positions


def _is_named(header: str, name: str, unit: str) -> bool:
    stem, given = split_unit(header)
    return name_key(stem) == name_key(name) and given.strip() in ("", unit)
