"""Starts a solving command's workers, with as few imports as will do: those are most of a small front's time."""

import gc
import sys
from contextlib import AbstractContextManager
from importlib.util import LazyLoader, find_spec, module_from_spec

# SciPy asks NumPy for every one of its parts.
_SELDOM_USED = ("f2py", "testing", "ma", "polynomial")
_OBJECTS_BETWEEN_COLLECTIONS = 20_000


def workers_starting(count: int | None) -> AbstractContextManager[None]:
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    import numpy

    from mode_engine.solving.processes import started_early

    for part in _SELDOM_USED:
        name = f"numpy.{part}"
        if name not in sys.modules and (spec := find_spec(name)) and spec.loader:
            spec.loader = LazyLoader(spec.loader)
            sys.modules[name] = module = module_from_spec(spec)
            spec.loader.exec_module(module)
            setattr(numpy, part, module)
    return started_early(count)
