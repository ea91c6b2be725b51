"""Prints a result as JSON."""

import contextlib
import json

import orjson


def print_json(document: object) -> None:
    print(indented(document))


def indented(document: object) -> str:
    """In ASCII, which every terminal's code page has. orjson is far the faster, but cannot escape."""
    with contextlib.suppress(orjson.JSONEncodeError):
        text = orjson.dumps(document, option=orjson.OPT_INDENT_2 | orjson.OPT_SERIALIZE_NUMPY)
        if text.isascii():
            return text.decode()
    return json.dumps(document, indent=2, allow_nan=False)
