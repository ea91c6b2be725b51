"""Lists and amounts in a sentence."""

import math
from collections.abc import Sequence

_MOST_LISTED = 10
_DIGITS = 6


def listed(names: Sequence[str]) -> str:
    *most, last = [*names[:_MOST_LISTED], f"{len(names) - _MOST_LISTED} more"] if len(names) > _MOST_LISTED else names
    return f"{', '.join(most)} and {last}" if most else last


def at_least(amount: float, unit: str) -> str:
    """Rounded up, so that a change of this size is enough."""
    decimals = max(0, _DIGITS - 1 - math.floor(math.log10(amount)))
    text = f"{math.ceil(amount * 10**decimals - 1e-4) / 10**decimals:,.{decimals}f}"
    return f"{text.rstrip('0').rstrip('.') if decimals else text} {unit}".rstrip()
