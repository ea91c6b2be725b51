"""What follows from the data: each customer's returns, sorted by quality."""

from mode_engine.core.labels import Label
from mode_engine.modeling.case import Case


class Streams:
    """Units and money, by customer and product. One of three streams takes all of a pair's returns."""

    def __init__(self, case: Case) -> None:
        self.demand = demand = case["demand"]
        self.returns = {key: case["return_rate"][key] * units for key, units in demand.items()}
        streams = {key: _stream(case, key) for key in demand}
        self.remanufacture, self.repair, self.recycle = (
            {key: units if streams[key] == stream else 0.0 for key, units in self.returns.items()}
            for stream in ("remanufacture", "repair", "recycle")
        )
        self.new = {key: units - self.remanufacture[key] - self.repair[key] for key, units in demand.items()}
        refund = case.settings["buyback_fraction"]
        self.buyback = {key: refund * case["retail_price"][key] * units for key, units in self.recycle.items()}
        self.rework = {
            key: (case["rework_value"][key] - case["rework_cost"][key]) * case["rework_rate"][key] * units
            for key, units in demand.items()
        }


def _stream(case: Case, key: Label) -> str:
    quality, product = case["return_quality"][key], key[1]
    if quality >= case["remanufacture_min_quality"][product]:
        return "remanufacture"
    return "repair" if quality >= case["repair_min_quality"][product] else "recycle"
