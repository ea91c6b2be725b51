"""Prints a result as JSON."""

import contextlib
import json
import sys

import orjson

# In one piece, a long front's text would be copied twice on its way out.
_BYTES_AT_ONCE = 50_000


def print_json(document: object) -> None:
    text = indented(document)
    for first in range(0, len(text), _BYTES_AT_ONCE):
        sys.stdout.write(text[first : first + _BYTES_AT_ONCE].decode())
    print()


def indented(document: object) -> bytes:
    """In ASCII, which every terminal's code page has. orjson is far the faster, but cannot escape."""
    with contextlib.suppress(orjson.JSONEncodeError):
        text = orjson.dumps(document, option=orjson.OPT_INDENT_2 | orjson.OPT_SERIALIZE_NUMPY)
        if text.isascii():
            return text
    return json.dumps(document, indent=2, allow_nan=False).encode()
