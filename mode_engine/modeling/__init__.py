"""What a model is written with.

The names in `__all__` are public: docs/own-tables.md has the classes, and docs/uncertainty.md the functions.
"""

from .case import Bundled, Model
from .robust import (
    budget_protection,
    expected,
    for_each_scenario,
    mean_absolute_deviation,
    polyhedral_protection,
    worst_case,
)
from .schema import Index, Labels, Number, Switch, TableSchema, Text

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
