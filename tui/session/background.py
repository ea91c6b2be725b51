"""Runs work in a thread that quitting does not wait for."""

import threading
from collections.abc import Callable
from functools import partial
from typing import TypeVar

from mode_engine.core.errors import ModeError

Result = TypeVar("Result")
# Has the screen's thread call a function.
Post = Callable[[Callable[[], None]], object]


def in_background(
    work: Callable[[], Result], post: Post, done: Callable[[Result], None], failed: Callable[[ModeError], None]
) -> threading.Thread:
    """A bug is raised again on the screen's thread, which then ends with its traceback."""

    def run() -> None:
        try:
            post(partial(done, work()))
        except ModeError as error:
            post(partial(failed, error))
        except Exception as bug:
            post(partial(_raise, bug))

    thread = threading.Thread(target=run, daemon=True)
    thread.start()
    return thread


def _raise(bug: Exception) -> None:
    raise bug
