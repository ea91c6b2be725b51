"""What a model is written with.

The functions in `__all__` are public, and work on any `mip.Model`: see docs/uncertainty.md. The rest is private.
"""

from .robust import (
    budget_protection,
    expected,
    for_each_scenario,
    mean_absolute_deviation,
    polyhedral_protection,
    worst_case,
)

__all__ = [
    "budget_protection",
    "expected",
    "for_each_scenario",
    "mean_absolute_deviation",
    "polyhedral_protection",
    "worst_case",
]
