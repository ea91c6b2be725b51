"""The least and the most of each uncertain figure. In the deterministic variant the two are equal."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from typing import NamedTuple

from mode_engine.modeling.case import Case


class Span(NamedTuple):
    low: float
    high: float

    def times(self, other: "Span") -> "Span":
        return Span(self.low * other.low, self.high * other.high)


Spans = Mapping[str, Span]


class Box:
    def __init__(self, case: Case) -> None:
        robust = case.settings["variant"] == "robust"
        self.guaranteed = robust and case.settings["formulation"] == "corrected"
        self.products, self.parts = case.labels("product"), case.labels("part")

        def spans(column: str, setting: str, ceiling: float) -> Spans:
            width = case.settings[setting] if robust else 0.0
            return {
                key: Span(max(0.0, v * (1 - width)), min(ceiling, v * (1 + width))) for key, v in case[column].items()
            }

        self.primary_demand, self.secondary_demand = (
            spans(column, "demand_uncertainty", float("inf")) for column in ("primary_demand", "secondary_demand")
        )
        self.return_rate, self.commercial_share, self.end_of_use_share, self.end_of_life_share = (
            spans(column, "return_uncertainty", 1.0)
            for column in ("return_rate", "commercial_share", "end_of_use_share", "end_of_life_share")
        )
        self.parts_in: defaultdict[str, dict[str, float]] = defaultdict(dict)
        self.used_in: defaultdict[str, dict[str, float]] = defaultdict(dict)
        for (part, product), units in case["units_per_product"].items():
            if units:
                self.parts_in[product][part] = self.used_in[part][product] = units

        self.returned = _each(self.return_rate, lambda product, rate: rate.times(self.primary_demand[product]))
        self.repaired = _each(self.commercial_share, lambda product, share: share.times(self.returned[product]))
        self.disassembled = _each(
            self.commercial_share,
            lambda product, share: Span(1 - share.high, 1 - share.low).times(self.returned[product]),
        )
        self.extracted = {
            part: Span(
                *(sum(units * self.disassembled[p][side] for p, units in self.used_in[part].items()) for side in (0, 1))
            )
            for part in self.parts
        }
        self.reusable = _each(self.end_of_use_share, lambda part, share: share.times(self.extracted[part]))
        self.recyclable = _each(self.end_of_life_share, lambda part, share: share.times(self.extracted[part]))

    def must_handle(self, span: Span) -> float:
        """A guaranteed plan must cope with the most. The paper's may pick the least."""
        return span.high if self.guaranteed else span.low


def _each(spans: Spans, derive: Callable[[str, Span], Span]) -> Spans:
    return {key: derive(key, span) for key, span in spans.items()}
