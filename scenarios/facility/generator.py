"""Random facility cases, from the paper's ranges.

Size 1 is the paper's case with constant volumes, and size 2 its case with random ones. Larger sizes multiply
the plants, markets and centres of size 2.
"""

import numpy as np

from mode_engine.files.cases import load_bundled
from mode_engine.modeling.drawing import Draft, Generated, numbered

from .schema import PAPER_GREEN_SCORE, TABLES

MULTIPLES = (1, 1, 2, 3, 5)
_RANGES = {
    "production_cost": (13.5, 16.5, 2),
    "delivery_cost_per_km": (0.0131, 0.016, 5),
    "collection_cost_per_km": (0.0045, 0.0055, 5),
    "recovery_cost_per_km": (0.0027, 0.0033, 5),
    "disposal_cost_per_km": (0.0014, 0.0017, 5),
    "recovery_saving": (6.3, 7.7, 2),
    "disposal_cost": (2.25, 2.75, 2),
    "min_disposal_fraction": (0.27, 0.33, 3),
    "plant_fixed_cost": (4_500_000, 5_500_000, 0),
    "center_fixed_cost": (450_000, 550_000, 0),
    "plant_capacity": (75_600, 92_400, 0),
    "center_capacity": (30_600, 37_400, 0),
    "plant_green_score": (0, 1, 3),
    "center_green_score": (0, 1, 3),
    **dict.fromkeys(
        ("disposal_distance", "delivery_distance", "collection_distance", "recovery_distance"), (0, 100, 1)
    ),
}
_CONSTANT_VOLUMES = {"demand": (30_000, 30_000, 0), "returns": (10_000, 10_000, 0)}
_RANDOM_VOLUMES = {"demand": (27_000, 33_000, 0), "returns": (9_000, 11_000, 0)}
_LOWEST_VOLUME_FACTOR = 0.9


def generate(size: int, seed: int) -> Generated:
    bundled, multiple = load_bundled("facility"), MULTIPLES[size - 1]
    counts = {"product": 3, "plant": 4 * multiple, "market": 5 * multiple, "center": 4 * multiple}
    labels = {name: numbered(name, count) for name, count in counts.items()} | {"scenario": bundled.labels("scenario")}
    draft = Draft(labels, np.random.default_rng(seed))
    for table in TABLES:
        draft.draw(table, _RANGES | (_CONSTANT_VOLUMES if size == 1 else _RANDOM_VOLUMES))
    for column in ("probability", "demand_factor", "return_factor"):
        draft.columns[column] = np.array(list(bundled[column].values()))
    # Some draws cannot reach the paper's bound.
    within_reach = _LOWEST_VOLUME_FACTOR * (
        _greedy_score(draft, "plant", "demand") + 2 * _greedy_score(draft, "center", "returns")
    )
    draft.settings |= {
        "min_green_score": min(PAPER_GREEN_SCORE, float(np.floor(within_reach))),
        "uncertainty_level": 0.1,
    }
    return draft.generated(TABLES)


def _greedy_score(draft: Draft, kind: str, volume: str) -> float:
    """The score of filling the greenest sites first, product by product."""
    scores = draft.columns[f"{kind}_green_score"]
    greenest = np.argsort(-scores, axis=0)
    filled = np.take_along_axis(draft.columns[f"{kind}_capacity"], greenest, axis=0).cumsum(axis=0)
    loads = np.diff(np.minimum(filled, draft.columns[volume].sum(axis=0)), axis=0, prepend=0)
    return float((np.take_along_axis(scores, greenest, axis=0) * loads).sum())
