"""How a constraint that states a figure of the user's data is told to them, when a case has no plan."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from .labels import Label


@dataclass(frozen=True)
class Rule:
    """As in "the capacity of the plants" (`kind`) "in month_2" (`when`), of "Amol plant in month_2" (`item`).

    Rows with the same kind and item state the same figure. `eased_by` is None where the row's limit is not the figure.
    """

    kind: str
    item: str = ""
    when: str = ""
    unit: str = ""
    eased_by: Literal["raising", "lowering"] | None = "raising"


# From a row's family and label. None for a row that no data can change, such as a balance.
RuleOf = Callable[[str, Label], Rule | None]
