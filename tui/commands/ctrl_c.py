"""Ctrl-C raises wherever the program happens to be. Inside an import, Python may wrap that exception, or drop it."""

import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import FrameType

EXIT_CODE = 130

_pressed = False


@contextmanager
def ending_quietly() -> Iterator[None]:
    """For the whole command. Whatever is raised after Ctrl-C is taken to come from it."""
    # A shell starts a background job with the signal ignored.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, _note_and_raise)
    sys.unraisablehook = lambda dropped: None if _pressed else sys.__unraisablehook__(dropped)
    try:
        yield
    except BaseException:
        if not _pressed:
            raise
        sys.exit(EXIT_CODE)


@contextmanager
def handled_by(handler: Callable[[int, FrameType | None], object]) -> Iterator[None]:
    """For long work, which does not begin if an earlier Ctrl-C was dropped."""
    before = signal.signal(signal.SIGINT, handler)
    try:
        if _pressed:
            raise KeyboardInterrupt
        yield
    finally:
        signal.signal(signal.SIGINT, before)


def _note_and_raise(*_: object) -> None:
    global _pressed
    _pressed = True
    raise KeyboardInterrupt
