"""A case as a folder of text files, a table in each."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterator
from functools import cached_property
from itertools import islice
from pathlib import Path

from ...core.errors import InputError
from ...modeling.schema import TableSchema
from .encodings import as_unicode, code_page, line_that_breaks_utf8
from .grid import MOST_BYTES, MOST_ROWS, MOST_TITLE_ROWS, Grid, find_named, name_key, too_large

# Excel gives the last two to what it saves with tabs.
_SUFFIXES = (".csv", ".tsv", ".txt")
_SEPARATORS = ",;\t|"
_HEAD = 100_000


class Folder:
    def __init__(self, path: Path) -> None:
        self._path = path
        self.warnings: list[str] = []
        try:
            files = [each for each in sorted(path.iterdir()) if each.suffix.strip().lower() in _SUFFIXES]
        except OSError as error:
            raise InputError(f"{path}: cannot be read ({error.strerror}). Check the path.") from None
        as_csv = {name_key(each.stem) for each in files if _is_csv(each)}
        self._files = {each.name: each.stem for each in files if _is_csv(each) or name_key(each.stem) not in as_csv}

    def grid(self, schema: TableSchema) -> Grid:
        path = self._path / find_named(schema, self._files, str(self._path), f"{schema.name}.csv")
        text = unicodedata.normalize("NFC", self._text(path))
        if text.count("\n") > MOST_ROWS:
            raise too_large(str(path), f"{MOST_ROWS:,} rows")

        def names_found(separator: str) -> int:
            try:
                head = dict(islice(_rows(path, text[:_HEAD], separator), MOST_TITLE_ROWS))
            except InputError:
                return 0
            return Grid(str(path), head).header(schema)[1]

        has_all = names_found(_SEPARATORS[0]) == len(schema.column_names)
        separator = _SEPARATORS[0] if has_all else max(_SEPARATORS, key=names_found)
        return Grid(str(path), dict(_rows(path, text, separator)), separator)

    def _text(self, path: Path) -> str:
        data = _read(path)
        if (text := as_unicode(data)) is None:
            if line := line_that_breaks_utf8(data):
                raise InputError(f"{path}, line {line}: a character here is not UTF-8, as the rest is. Type it again.")
            text = data.decode(self._code_page, "replace")
            if not self.warnings and (word := re.search(r"\w*[^\x00-\x7f\xa0]\w*", text)):
                self.warnings.append(
                    f"{path} is not Unicode, and was read as Windows-{self._code_page[2:]}. "
                    f"If '{word[0]}' is misspelt, save the tables as CSV UTF-8."
                )
        if "\0" in text or text.startswith("PK\x03\x04"):
            raise InputError(f"{path}: this is not a text file. Save it as CSV UTF-8.")
        return text

    @cached_property
    def _code_page(self) -> str:
        paths = [self._path / name for name in self._files]
        files = [_read(each) for each in paths if each.is_file() and each.stat().st_size <= MOST_BYTES]
        texts = [as_unicode(data) for data in files]
        unmarked = [data for data, text in zip(files, texts, strict=True) if text is None]
        return code_page(unmarked, " ".join(text for text in texts if text and not text.isascii()))


def _is_csv(path: Path) -> bool:
    return path.suffix.strip().lower() == ".csv"


def _read(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(MOST_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). Check the path.") from None
    if len(data) > MOST_BYTES:
        raise too_large(str(path), f"{MOST_BYTES // 10**6} MB")
    return data


def _rows(path: Path, text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    number = 0
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)
    try:
        for number, cells in enumerate(reader, 1):
            if any(stripped := list(map(str.strip, cells))):
                yield number, stripped
    except csv.Error as error:
        raise InputError(f"{path}, row {number + 1}: {error}. Check the quotation marks.") from None
