"""Keeps two threads from making one object's `__dict__` at once, which can crash Python 3.11.

It is made on first use: by `vars`, a cached property, a copy or a pickle. If the garbage collector runs just then and
lets another thread in, two dicts come to own the same values, and a later collection reads freed memory.
"""

import threading

# To be held while pickling anything that other threads may pickle too.
PICKLING = threading.Lock()


def make_shareable(instance: object) -> None:
    """For a new object that threads will copy, or that has a cached property."""
    vars(instance)
