"""Random planning cases from the paper's ranges, with capacities raised where those ranges leave no plan."""

import numpy as np

from mode_engine.core.arrays import Floats
from mode_engine.modeling.drawing import Draft, Generated, numbered

from .schema import TABLES, UNCERTAIN_PRICES, UNCERTAIN_QUANTITIES

_NAMES = ("plant", "depot", "primary_zone", "secondary_zone", "collection_centre", "product", "period")
# The first is the paper's.
SIZES = ((4, 8, 20, 15, 3, 3, 3), (4, 8, 20, 15, 3, 3, 6), (6, 12, 40, 30, 5, 3, 6))
_MODE_EMISSIONS = {"rail": 0.03, "road": 0.1, "air": 0.5}
_WIDEST = 0.12
_RANGES = {
    "primary_recoverable_share": (0.65, 0.85, 2),
    "secondary_recoverable_share": (0.65, 0.85, 2),
    "handling_use": (1, 1, 0),
    "plant_capacity": (10_000, 15_000, 0),
    "depot_capacity": (3500, 6000, 0),
    "collection_capacity": (4500, 6000, 0),
    "advertising_budget": (700_000, 750_000, 0),
    "primary_service_level": (0.8, 0.9, 2),
    "secondary_service_level": (0.7, 0.8, 2),
    "primary_expected_days": (6, 10, 2),
    "secondary_expected_days": (15, 20, 2),
    "material_price": (450, 600, 2),
    "material_demand": (50, 200, 0),
    "production_cost": (500, 600, 2),
    "recovery_cost": (140, 200, 2),
    "safety_stock": (60, 100, 0),
    "new_holding_cost": (30, 40, 2),
    "recovered_holding_cost": (15, 25, 2),
    "testing_cost": (40, 80, 2),
    "new_demand": (250, 400, 0),
    "primary_returns": (60, 140, 0),
    "primary_buyback_price": (200, 290, 2),
    "primary_advertising_cost": (20, 30, 2),
    "recovered_demand": (130, 200, 0),
    "secondary_returns": (80, 170, 0),
    "secondary_buyback_price": (130, 190, 2),
    "secondary_advertising_cost": (15, 20, 2),
    "backlog_cost": (60, 80, 2),
    "direct_price": (1000, 1300, 2),
    "primary_price": (1000, 1300, 2),
    "secondary_price": (690, 900, 2),
    "direct_cost": (20, 30, 2),
    "direct_days": (4, 8, 2),
    "primary_days": (6, 10, 2),
    "secondary_days": (6, 18, 2),
    **dict.fromkeys(("storage_use", "production_use", "recovery_use"), (1, 2, 0)),
    **dict.fromkeys(("supply_cost", "primary_cost"), (15, 25, 2)),
    **dict.fromkeys(("secondary_cost", "primary_return_cost", "secondary_return_cost", "core_cost"), (10, 20, 2)),
}


def generate(size: int, seed: int) -> Generated:
    labels = {name: numbered(name, count) for name, count in zip(_NAMES, SIZES[size - 1], strict=True)}
    draft = Draft(labels | {"mode": list(_MODE_EMISSIONS)}, np.random.default_rng(seed))
    for table in TABLES:
        draft.draw(table, _RANGES)
    draft.settings |= {"centre_balance": "true", "interest_rate": 0.02, "max_direct_share": 0.3, "budget_level": 0.5}
    for columns, low, high in ((UNCERTAIN_PRICES, 0.01, 0.06), (UNCERTAIN_QUANTITIES, 0.09, _WIDEST)):
        draft.settings |= {f"uncertainty_{column}": round(draft.random.uniform(low, high), 3) for column in columns}
    _draw_emissions(draft)
    _open_a_depot_lane_to_each_zone(draft)
    _size_capacities(draft)
    return draft.generated(TABLES)


def _draw_emissions(draft: Draft) -> None:
    """Slow modes are clean, and cheap plants are dirty."""
    data, by_mode = draft.columns, np.array(list(_MODE_EMISSIONS.values()))
    for lane in ("direct", "primary", "secondary"):
        data[f"{lane}_days"] = -np.sort(-data[f"{lane}_days"], axis=2)
    drawn = {
        "supply": draft.uniform(50, 200, "plant", "depot")[..., None] * by_mode,
        "direct": draft.uniform(100, 400, "plant", "primary_zone")[..., None] * by_mode,
        "primary": draft.uniform(50, 200, "depot", "primary_zone")[..., None] * by_mode,
        "secondary": draft.uniform(50, 200, "depot", "secondary_zone")[..., None] * by_mode,
        "primary_return": draft.uniform(5, 20, "primary_zone", "collection_centre"),
        "secondary_return": draft.uniform(5, 20, "secondary_zone", "collection_centre"),
        "core": draft.uniform(5, 20, "collection_centre", "plant"),
    }
    for work, typical in (("production", 60), ("recovery", 15)):
        low, high, _ = _RANGES[f"{work}_cost"]
        dearness = (data[f"{work}_cost"].mean(axis=2) - low) / (high - low)
        drawn[work] = typical * (1.5 - dearness) * draft.uniform(0.9, 1.1, "plant", "product")
    data |= {f"{name}_emission": values.round(2) for name, values in drawn.items()}


def _open_a_depot_lane_to_each_zone(draft: Draft) -> None:
    data = draft.columns
    needed = data["primary_days"].min(axis=(0, 2)) / (2 - data["primary_service_level"])
    data["primary_expected_days"] = np.maximum(data["primary_expected_days"], np.ceil(100 * needed[:, None]) / 100)


def _size_capacities(draft: Draft) -> None:
    """Scales the paper's figures to this many zones, and then up until they fit the busiest period at its worst."""
    data, paper = draft.columns, dict(zip(_NAMES, SIZES[0], strict=True))
    count = {name: len(draft.labels[name]) for name in _NAMES}
    markets, paper_markets = ((n["primary_zone"] + n["secondary_zone"]) * n["product"] for n in (count, paper))

    def total(column: str) -> Floats:
        return np.asarray(data[column].sum(axis=0))

    demand, safety = (1 + _WIDEST) * total("new_demand"), total("safety_stock")
    returns = (1 + _WIDEST) * (total("primary_returns") + total("secondary_returns"))
    cores = sum(data[f"{m}_recoverable_share"][:, None] * total(f"{m}_returns") for m in ("primary", "secondary"))
    unsold = np.maximum(0, cores - (1 - _WIDEST) * total("recovered_demand")).cumsum(axis=1)
    needs = {
        ("plant", "plant_capacity"): data["production_use"] @ (demand + safety) + data["recovery_use"] @ cores,
        ("depot", "depot_capacity"): data["storage_use"] @ (0.75 * demand + 2 * safety + cores + unsold),
        ("collection_centre", "collection_capacity"): data["handling_use"] @ returns,
    }
    for (site, column), need in needs.items():
        capacity = data[column] * markets / paper_markets * paper[site] / count[site]
        data[column] = np.ceil(capacity * max(1, 1.02 * need.max() / capacity.sum()))
    advertised = sum(
        (data[f"{market}_advertising_cost"] * data[column]).sum(axis=(0, 1))
        for market, column in (("primary", "new_demand"), ("secondary", "recovered_demand"))
    )
    data["advertising_budget"] = np.ceil(
        np.maximum(data["advertising_budget"] * markets / paper_markets, (1 + _WIDEST) * advertised)
    )
