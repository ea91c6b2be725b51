"""The failures that a user can act on. Any other exception is a bug."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from difflib import get_close_matches

# How alike two names must be for one to pass as a misspelling of the other.
NEARLY = 0.8
_MOST_LISTED = 12
_MOST_FAULTS = 200


class ModeError(Exception):
    """Its message is written for the user: it names the place and the mend."""


class InputError(ModeError):
    """The case, an option or a script cannot be understood."""

    def __init__(self, *faults: str) -> None:
        listed = "".join(f"\n  {fault}" for fault in faults[:_MOST_FAULTS])
        more = f"\n  and {len(faults) - _MOST_FAULTS} more." * (len(faults) > _MOST_FAULTS)
        super().__init__(*faults if len(faults) < 2 else [f"{len(faults)} faults:{listed}{more}"])
        self.faults = faults


class InfeasibleError(ModeError):
    """No plan exists."""


class UnboundedError(ModeError):
    """An objective can improve without end."""


class NoPlanError(ModeError):
    """No plan was found, though one may exist."""


@contextmanager
def located(place: str) -> Iterator[None]:
    """Puts the place in front of any message about bad input."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def raise_all(faults: Sequence[str]) -> None:
    if faults:
        raise InputError(*faults)


def suggest(name: str, valid: Iterable[str]) -> str:
    """A sentence that points from a wrong name to the valid ones."""
    by_folded = {choice.casefold(): choice for choice in valid}
    if nearest := get_close_matches(name.casefold(), by_folded, n=1):
        return f"Did you mean '{by_folded[nearest[0]]}'?"
    choices = list(by_folded.values())
    if not choices:
        return "There are none to choose from."
    more = f" and {len(choices) - _MOST_LISTED} more" if len(choices) > _MOST_LISTED else ""
    return f"Choose from: {', '.join(choices[:_MOST_LISTED])}{more}."
