"""Prints a result as JSON."""

import json

_NESTED = (dict, list, tuple)


def print_json(document: object) -> None:
    print(indented(document))


def indented(value: object, margin: str = "\n") -> str:
    """As `json.dumps` with an indent of 2, which is slow on a long front: only the unindented encoder is in C."""
    if not isinstance(value, _NESTED) or not value:
        return json.dumps(value, allow_nan=False)
    inner = margin + "  "
    kinds = set(map(type, value.values() if isinstance(value, dict) else value))
    if not any(issubclass(kind, _NESTED) for kind in kinds):
        members = json.dumps(value, separators=("," + inner, ": "), allow_nan=False)[1:-1]
    elif isinstance(value, dict):
        members = f",{inner}".join(f"{json.dumps(str(key))}: {indented(each, inner)}" for key, each in value.items())
    else:
        members = f",{inner}".join(indented(each, inner) for each in value)
    opening, closing = "{}" if isinstance(value, dict) else "[]"
    return f"{opening}{inner}{members}{margin}{closing}"
