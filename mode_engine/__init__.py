"""MODE, a multi-objective decision engine. docs/python.md describes this interface.

Every Python name that `__all__` does not list, in this package and below it, is private and may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .api.analyses import choose, compare, report, stress, sweep
    from .api.catalogue import cases, export, init, load
    from .api.result import Analysis, Result
    from .api.search import RLTP
    from .api.solving import check, front, payoff, rltp, solve
    from .api.studies import show
    from .core.errors import InfeasibleError, InputError, ModeError, NoPlanError, UnboundedError
    from .core.problem import Problem
    from .modeling.case import Case
    from .modeling.mip_model import from_mip

__all__ = [
    "RLTP",
    "Analysis",
    "Case",
    "InfeasibleError",
    "InputError",
    "ModeError",
    "NoPlanError",
    "Problem",
    "Result",
    "UnboundedError",
    "cases",
    "check",
    "choose",
    "compare",
    "export",
    "from_mip",
    "front",
    "init",
    "load",
    "payoff",
    "report",
    "rltp",
    "show",
    "solve",
    "stress",
    "sweep",
]
_HOMES = {
    ".api.analyses": ("choose", "compare", "report", "stress", "sweep"),
    ".api.catalogue": ("cases", "export", "init", "load"),
    ".api.result": ("Analysis", "Result"),
    ".api.search": ("RLTP",),
    ".api.solving": ("check", "front", "payoff", "rltp", "solve"),
    ".api.studies": ("show",),
    ".core.errors": ("InfeasibleError", "InputError", "ModeError", "NoPlanError", "UnboundedError"),
    ".core.problem": ("Problem",),
    ".modeling.case": ("Case",),
    ".modeling.mip_model": ("from_mip",),
}


# Loaded on first use, since the command's help and each worker import this package too.
def __getattr__(name: str) -> object:
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(home, __name__), name)
    raise AttributeError(f"module 'mode_engine' has no attribute '{name}'")


def __dir__() -> list[str]:
    return __all__
