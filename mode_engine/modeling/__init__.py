"""What a model is written with.

The names in `__all__` are public: docs/own-tables.md has the classes, and docs/uncertainty.md the functions.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from .case import Bundled, Model
from .schema import Index, Labels, Number, Switch, TableSchema, Text

if TYPE_CHECKING:
    from .robust import (
        budget_protection,
        expected,
        for_each_scenario,
        mean_absolute_deviation,
        polyhedral_protection,
        worst_case,
    )

__all__ = [
    "Bundled",
    "Index",
    "Labels",
    "Model",
    "Number",
    "Switch",
    "TableSchema",
    "Text",
    "budget_protection",
    "expected",
    "for_each_scenario",
    "mean_absolute_deviation",
    "polyhedral_protection",
    "worst_case",
]


# The functions load Python-MIP, which a command on a model file needs only in its workers.
def __getattr__(name: str) -> object:
    if name not in __all__:
        raise AttributeError(f"module '{__name__}' has no attribute '{name}'")
    return getattr(import_module(".robust", __name__), name)


def __dir__() -> list[str]:
    return __all__
