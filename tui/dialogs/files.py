"""Picks a case among the user's files."""

import os
from collections.abc import Iterable, Iterator
from pathlib import Path

from rich.text import Text
from textual.widget import Widget
from textual.widgets import DirectoryTree, Input

from mode_engine.core.errors import InputError

from .base import Form, entry, field

_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods", ".mode", ".mop", ".mps", ".lp", ".gz", ".py", ".csv")


class _Cases(DirectoryTree):
    ICON_NODE, ICON_NODE_EXPANDED, ICON_FILE = "▸ ", "▾ ", "  "

    def filter_paths(self, paths: Iterable[Path]) -> Iterable[Path]:
        return [
            path
            for path in paths
            if not path.name.startswith(".") and (path.suffix.lower() in _SUFFIXES or self._safe_is_dir(path))
        ]

    def process_label(self, label: str | Text) -> Text:
        return Text(label) if isinstance(label, str) else label


class OpenDialog(Form[str]):
    def __init__(self) -> None:
        super().__init__(
            "Open a case", "A workbook, a folder of CSV tables, a study, a model file, or FILE.py:FUNCTION.", "Open"
        )

    def fields(self) -> Iterator[Widget]:
        yield field("Path", entry(placeholder="type it, or pick below", id="path"))
        yield _Cases(".")

    def on_directory_tree_directory_selected(self, picked: DirectoryTree.DirectorySelected) -> None:
        self.query_one(Input).value = f"./{picked.path}"

    def on_directory_tree_file_selected(self, picked: DirectoryTree.FileSelected) -> None:
        path, text = picked.path, self.query_one(Input)
        text.value = f"./{path.parent if path.suffix.lower() == '.csv' else path}"
        if path.suffix == ".py":
            text.value += ":build"
            text.focus()
        else:
            self.submit()

    def answer(self) -> str:
        if not (text := self.query_one(Input).value.strip()):
            raise InputError("Type a path, or pick a file.")
        return os.path.expanduser(text)  # noqa: PTH111 - a Path would drop the ./ that tells a folder from a bundled case
