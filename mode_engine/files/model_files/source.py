"""A model file's kind, its text within the size limit, and what its readers share."""

import codecs
import gzip
import io
import re
import zlib
from collections.abc import Iterator
from pathlib import Path

from ...core.errors import InputError

MOST_BYTES = 200 * 2**20
_GZIP_MARK = b"\x1f\x8b"
_KINDS = {".mop": "mps", ".mps": "mps", ".lp": "lp"}
_NUMBER = re.compile(r"[+-]?(?:(?:\d+(?:\.\d*)?|\.\d+)(?:[ed][+-]?\d+)?|inf(?:inity)?)", re.IGNORECASE | re.ASCII)
_MOST_QUOTED = 60


class LineError(InputError):
    def __init__(self, line: int, cause: str) -> None:
        super().__init__(cause)
        self.line = line


def kind_of(path: Path) -> str | None:
    """ "mps" or "lp", by the name; None for any other file."""
    return _KINDS.get(Path(path.name.lower().removesuffix(".gz")).suffix)


def read_source(path: Path) -> str:
    try:
        data = _read_bytes(path)
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). Check the path.") from None
    try:
        text = data.decode("utf-16" if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else "utf-8-sig")
    except UnicodeDecodeError:
        # A code page can change how a name looks, but no number.
        text = data.decode("latin-1")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(f"{path}, line {line}: this is not text. Name a MOP, MPS or LP file, plain or gzipped.")
    return text


def _read_bytes(path: Path) -> bytearray:
    too_large = f"{path}: a model file may hold {MOST_BYTES >> 20} MB, also once unzipped, and this one holds more. "
    too_large += "Build so large a model in Python instead."
    if path.stat().st_size > MOST_BYTES:
        raise InputError(too_large)
    data = bytearray()
    with path.open("rb") as file:
        stream = gzip.GzipFile(fileobj=file) if file.peek(2).startswith(_GZIP_MARK) else file
        try:
            while chunk := stream.read1(2**20):
                data += chunk
                if len(data) > MOST_BYTES:
                    raise InputError(too_large)
        except (EOFError, zlib.error, gzip.BadGzipFile):
            line = data.count(b"\n") + 1
            raise InputError(
                f"{path}, line {line}: the gzip data is cut off or damaged here. Copy or compress the file again."
            ) from None
    return data


def numbered_lines(text: str) -> Iterator[tuple[int, str]]:
    """As an editor numbers them, whatever ends a line."""
    return enumerate(io.StringIO(text, newline=None), start=1)


def is_number(text: str) -> bool:
    return bool(_NUMBER.fullmatch(text))


def to_number(text: str) -> float:
    if not is_number(text):
        raise InputError(f"{quoted(text)} stands where a number belongs. Write digits with a decimal point, as in 2.5.")
    # Fortran writes 1D3 for 1E3.
    return float(text.lower().replace("d", "e"))


def quoted(text: str) -> str:
    return repr(text if len(text) <= _MOST_QUOTED else f"{text[:_MOST_QUOTED]}...")


def unsupported(feature: str, mark: str) -> InputError:
    return InputError(
        f"{feature} ({quoted(mark)}) are not supported. Write the model with linear rows and integer variables only."
    )
