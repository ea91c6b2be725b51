"""Random disruption cases. The paper has no generator, so the ranges are those of the bundled, made-up case."""

import numpy as np

from mode_engine.core.arrays import Floats
from mode_engine.modeling.drawing import Draft, Generated, numbered

from .schema import TABLES

# Plants, DCs, customers and products. The first is the paper's, the second the bundled case's.
SIZES = ((2, 2, 3, 2), (3, 4, 6, 2), (4, 6, 10, 3), (5, 8, 20, 3), (6, 10, 30, 4))
_SIDE_KM = 600
_RANGES = {
    "plant_fixed_cost": (16_000, 24_000, 0),
    "unreliable_fixed_cost": (4000, 7000, 0),
    "reliable_fixed_cost": (15_000, 21_000, 0),
    "failure_probability": (0.05, 0.2, 2),
    "repair_min_quality": (45, 50, 0),
    "remanufacture_min_quality": (70, 75, 0),
    "return_rate": (0.15, 0.4, 2),
    "rework_rate": (0.05, 0.2, 2),
    "return_quality": (30, 85, 0),
    "demand": (400, 900, 0),
}
# For a product of size 1. Sizes run up to 1.5.
_RANGES_BY_SIZE = {
    "retail_price": (135, 142, 0),
    "rework_value": (10, 11, 0),
    "rework_cost": (4, 5, 0),
    "production_cost": (56, 62, 0),
    "wholesale_price": (94, 100, 0),
    "remanufacturing_cost": (10, 15, 0),
    "production_emission": (12, 22, 0),
    "remanufacturing_emission": (3, 5, 0),
    "repair_cost": (12, 17, 0),
    "repair_price": (22, 46, 0),
    "recycling_cost": (3, 5, 0),
    "recycling_price": (10, 14, 0),
    "warranty_fee": (7, 9, 0),
}
_INBOUND_PER_KM = {"inbound_cost": 0.02, "inbound_emission": 0.01}
_OUTBOUND_PER_KM = {
    "primary_delivery_cost": 0.06,
    "backup_delivery_cost": 0.08,
    "primary_return_cost": 0.045,
    "backup_return_cost": 0.06,
    "delivery_emission": 0.025,
}


def generate(size: int, seed: int) -> Generated:
    names = ("plant", "dc", "customer", "product")
    labels = {name: numbered(name, count) for name, count in zip(names, SIZES[size - 1], strict=True)}
    draft = Draft(labels, np.random.default_rng(seed), {"buyback_fraction": 0.5})
    for table in TABLES:
        draft.draw(table, _RANGES | _RANGES_BY_SIZE)
    bulk = np.linspace(1, 1.5, len(labels["product"]))
    for column in _RANGES_BY_SIZE:
        draft.columns[column] = (draft.columns[column] * bulk).round(2)
    draft.columns["demand"] = (draft.columns["demand"] / bulk).round()
    plants, dcs, customers = (draft.random.uniform(0, _SIDE_KM, (len(labels[name]), 2)) for name in names[:3])
    for rates, km in ((_INBOUND_PER_KM, _roads(plants, dcs)), (_OUTBOUND_PER_KM, _roads(dcs, customers))):
        draft.columns |= {column: (rate * km[..., None] * bulk).round(2) for column, rate in rates.items()}
    return draft.generated(TABLES)


def _roads(origins: Floats, destinations: Floats) -> Floats:
    return np.asarray(np.linalg.norm(origins[:, None] - destinations, axis=2).round() + 10)
