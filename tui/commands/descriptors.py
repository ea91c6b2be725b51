"""Redirects standard output at its descriptor, which also catches what C code prints."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from pathlib import Path


@contextmanager
def output_kept_clean() -> Iterator[None]:
    """What a user's own code prints, or a solver that it starts, goes to standard error."""
    with _output_sent_to(2), redirect_stdout(sys.stderr):
        yield


@contextmanager
def output_dropped() -> Iterator[None]:
    """On screen, it would spoil the picture. On Windows, Textual itself draws there, so it is left alone."""
    with Path(os.devnull).open("wb") as nowhere, _output_sent_to(nowhere.fileno() if os.name == "posix" else 1):
        yield


@contextmanager
def _output_sent_to(descriptor: int) -> Iterator[None]:
    kept = os.dup(1)
    os.dup2(descriptor, 1)
    try:
        yield
    finally:
        if os.name == "posix":
            import ctypes

            # C keeps a buffer of its own, which it would write out at exit.
            ctypes.CDLL(None).fflush(None)
        os.dup2(kept, 1)
        os.close(kept)
