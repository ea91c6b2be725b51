"""Writes the tables of an analysis as CSV files."""

import re
from collections.abc import Sequence
from pathlib import Path

from ..analysis.blocks import Listing
from .csv_sheet import write_csv
from .results import prepare_folder

_LONGEST_SHEET_NAME = 31


def distinct_names(listings: Sequence[Listing]) -> list[str]:
    """That any file system and any spreadsheet takes, whatever the objectives are called."""
    names: dict[str, str] = {}
    for each in listings:
        stem = name = re.sub(r"\W+", "_", each.name)[: _LONGEST_SHEET_NAME - 4]
        for number in range(2, len(listings) + 2):
            name = f"{stem}_{number}" if name.casefold() in names else name
        names[name.casefold()] = name
    return list(names.values())


def write_listings(listings: Sequence[Listing], folder: Path, overwrite: bool) -> None:
    files = [f"{name}.csv" for name in distinct_names(listings)]
    prepare_folder(folder, overwrite, files)
    for name, each in zip(files, listings, strict=True):
        write_csv(folder / name, each.plain_header, each.rows)
