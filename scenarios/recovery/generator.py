"""Random recovery cases of the paper's ten sizes. The paper gives no data, so every range is made up."""

import numpy as np

from mode_engine.core.arrays import Floats
from mode_engine.modeling.drawing import Draft, Generated, numbered

from .schema import TABLES

# Products, parts, suppliers and sites.
SIZES = (
    (5, 5, 5, 5),
    (5, 7, 10, 10),
    (10, 7, 10, 10),
    (15, 10, 15, 15),
    (20, 15, 20, 20),
    *((n,) * 4 for n in range(100, 301, 50)),
)
# Capacities leave room for the paper's highest levels of uncertainty.
_DEMAND_ROOM, _RETURN_ROOM = 0.15, 0.8
_LINES_PER_PART = 3
_RANGES = {
    "primary_demand": (400, 800, 0),
    "primary_holding_cost": (2, 5, 2),
    "secondary_holding_cost": (1, 4, 2),
    "production_cost": (15, 30, 2),
    "return_rate": (0.35, 0.55, 2),
    "commercial_share": (0.2, 0.4, 2),
    "collection_cost": (2, 5, 2),
    "collection_holding_cost": (0.5, 1.5, 2),
    "repair_cost": (5, 12, 2),
    "repair_setup_cost": (300, 800, 2),
    "disassembly_setup_cost": (300, 800, 2),
    "production_emission": (4, 8, 2),
    "collection_emission": (0.3, 0.8, 2),
    "repair_emission": (0.5, 1.5, 2),
    "end_of_use_share": (0.22, 0.3, 2),
    "end_of_life_share": (0.17, 0.25, 2),
    "reused_quality": (0.5, 0.7, 2),
    "recycled_quality": (0.6, 0.8, 2),
    "required_quality": (0.75, 0.85, 2),
    "disassembly_cost": (0.5, 1.5, 2),
    "disposal_cost": (0.3, 1, 2),
    "disassembly_emission": (0.05, 0.2, 2),
    "disposal_emission": (0.5, 1.5, 2),
    "recycling_setup_cost": (200, 800, 0),
    "recycling_setup_emission": (20, 80, 0),
    **dict.fromkeys(("plant_use", "repair_use", "disassembly_use", "resource_use", "recycling_use"), (1, 2, 2)),
}


def generate(size: int, seed: int) -> Generated:
    names = ("product", "part", "supplier", "site")
    labels = {name: numbered(name, count) for name, count in zip(names, SIZES[size - 1], strict=True)}
    draft = Draft(labels, np.random.default_rng(seed))
    for table in TABLES:
        draft.draw(table, _RANGES)
    draft.columns["secondary_demand"] = (draft.columns["primary_demand"] * draft.uniform(0.6, 0.8, "product")).round()
    draft.columns["units_per_product"] = _bill_of_materials(draft)
    _draw_prices(draft)
    _draw_capacities(draft)
    draft.settings |= {
        "max_recycling_lines": _LINES_PER_PART * len(labels["part"]),
        "demand_uncertainty": 0.05,
        "return_uncertainty": 0.2,
    }
    return draft.generated(TABLES)


def _bill_of_materials(draft: Draft) -> Floats:
    used = draft.uniform(0, 1, "part", "product") < min(0.7, 10 / len(draft.labels["part"]))
    units = used * draft.random.integers(1, 4, used.shape).astype(float)
    # Every part is in some product, and every product has some part.
    diagonal = tuple(np.arange(max(used.shape)) % length for length in used.shape)
    units[diagonal] = np.maximum(units[diagonal], 1)
    return np.asarray(units)


def _draw_prices(draft: Draft) -> None:
    """One draw sets both a source's cost and its emission, so that cheap sources are dirty."""
    price, emission = draft.uniform(8, 20, "part")[:, None], draft.uniform(2, 6, "part")[:, None]
    supplier, site = draft.uniform(0, 1, "part", "supplier"), draft.uniform(0, 1, "part", "site")
    unit_cost = (draft.columns["units_per_product"] * price).sum(axis=0) + draft.columns["production_cost"]
    drawn = {
        "price": price * (0.8 + 0.4 * supplier),
        "purchase_emission": emission * (1.4 - 0.8 * supplier) * draft.uniform(0.85, 1.15, "part", "supplier"),
        "recycling_cost": price * (0.15 + 0.25 * site),
        "recycling_emission": emission * (0.5 - 0.4 * site) * draft.uniform(0.85, 1.15, "part", "site"),
        "primary_price": unit_cost * draft.uniform(1.6, 2, "product"),
        "secondary_price": unit_cost * draft.uniform(1.1, 1.3, "product"),
    }
    draft.columns |= {name: values.round(2) for name, values in drawn.items()}


def _draw_capacities(draft: Draft) -> None:
    data = draft.columns
    units, share, more = data["units_per_product"], data["commercial_share"], 1 + _RETURN_ROOM
    peak_demand = (data["primary_demand"] + data["secondary_demand"]) * (1 + _DEMAND_ROOM)
    peak_returns = np.minimum(1, data["return_rate"] * more) * data["primary_demand"] * (1 + _DEMAND_ROOM)
    peak_extracted = units @ ((1 - share * (1 - _RETURN_ROOM)) * peak_returns)

    recycled = data["end_of_life_share"] * (units @ ((1 - share) * data["return_rate"] * data["primary_demand"]))
    lines = recycled[:, None] * draft.uniform(0.6, 2.4, "part", "site")
    largest = np.sort(lines, axis=1)[:, -_LINES_PER_PART:].sum(axis=1)
    lines *= np.maximum(1, 1.05 * data["end_of_life_share"] * more * peak_extracted / largest)[:, None]

    weights = draft.uniform(0.5, 1.5, "supplier")
    drawn = {
        "repair_capacity": data["repair_use"] * share * more * peak_returns * draft.uniform(1.05, 1.3, "product"),
        "disassembly_capacity": data["disassembly_use"] * peak_extracted * draft.uniform(1.05, 1.3, "part"),
        "recycling_capacity": data["recycling_use"] * lines,
        "supplier_capacity": 1.1 * (data["resource_use"].mean(axis=1) @ units @ peak_demand) * weights / weights.sum(),
    }
    draft.columns |= {name: np.ceil(values) for name, values in drawn.items()}
    draft.settings["plant_capacity"] = float(np.ceil(1.05 * data["plant_use"] @ peak_demand))
