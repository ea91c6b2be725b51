"""The faults between a case's tables that their schemas show: labels that are unknown, and rows that are missing."""

from collections.abc import Mapping
from itertools import product
from math import prod
from pathlib import Path

from .schema import Index, Labels, Text
from .table import Table


def label_faults(tables: Mapping[str, Table]) -> list[str]:
    """Tables that could not be read are passed over. A misspelt label is one fault, and leaves no row missing."""
    faults = []
    mended = {}
    for name, table in tables.items():
        own = [index.name for index in table.schema.index if not index.among and table.schema.complete]
        mended[name], strays = table.without_strays(own)
        faults += strays
    for name, table in mended.items():
        texts = [each for each in table.schema.fields if isinstance(each, Text)]
        checked = True
        for each in [*table.schema.index, *texts]:
            assert isinstance(each, Index | Text)
            if (among := each.among) and _is_whole(tables, among):
                what = f"a {among.where[1] if among.where else among.column} of {Path(tables[among.table].source).name}"
                table, unknown = table.with_known_labels(each.name, _labels(mended, among), what)
                faults += unknown
            checked = checked and (not among or _is_whole(tables, among))
        if table.schema.complete and checked:
            sets = [_labels(mended, i.among) if i.among else mended[name].labels(i.name) for i in table.schema.index]
            faults += table.missing_rows(product(*sets), prod(map(len, sets)))
    return faults


def _is_whole(tables: Mapping[str, Table], among: Labels) -> bool:
    return among.table in tables and not (among.where and None in tables[among.table].columns[among.where[0]])


def _labels(tables: Mapping[str, Table], among: Labels) -> list[str]:
    table = tables[among.table]
    if not among.where:
        return table.labels(among.column)
    column, value = among.where
    pairs = zip(table.columns[among.column], table.columns[column], strict=True)
    return [str(label) for label, its in pairs if its == value]
