"""Random dairy cases of the paper's twenty sizes. The paper gives only the sizes, so the rest is made up."""

from itertools import product
from typing import Any

import numpy as np

from mode_engine.core.arrays import Floats
from mode_engine.files.cases import load_bundled
from mode_engine.modeling.case import Case
from mode_engine.modeling.drawing import Draft, Generated, numbered

from .network import FORWARD_ROLES, LEGS
from .schema import ROLES

# The sites of each role, then products, materials, periods and vehicles.
SIZES = (
    (2, 2, 2, 1, 3, 3, 3, 1, 2, 3, 2, 2),
    (2, 3, 2, 2, 2, 3, 2, 1, 2, 3, 2, 2),
    (3, 2, 2, 2, 3, 3, 2, 1, 3, 4, 2, 2),
    (3, 2, 3, 3, 3, 3, 3, 2, 2, 4, 2, 3),
    (3, 2, 3, 3, 3, 3, 2, 2, 2, 4, 2, 3),
    (3, 3, 3, 4, 4, 4, 1, 2, 4, 4, 3, 3),
    (4, 3, 2, 5, 2, 4, 1, 3, 4, 5, 3, 4),
    (4, 3, 2, 3, 2, 4, 4, 3, 2, 5, 3, 4),
    (8, 5, 6, 4, 6, 5, 4, 3, 4, 5, 5, 4),
    (8, 5, 6, 2, 6, 5, 2, 2, 4, 3, 5, 2),
    (8, 6, 6, 2, 7, 6, 2, 2, 5, 3, 6, 2),
    (9, 6, 8, 4, 7, 6, 3, 2, 5, 3, 6, 2),
    (9, 6, 8, 4, 7, 6, 3, 3, 5, 4, 6, 3),
    (9, 6, 8, 5, 7, 6, 5, 3, 6, 4, 6, 3),
    (10, 6, 5, 6, 7, 6, 5, 3, 6, 4, 6, 3),
    (10, 4, 5, 5, 8, 7, 4, 1, 6, 5, 5, 4),
    (10, 4, 5, 3, 8, 7, 4, 1, 6, 5, 5, 4),
    (5, 4, 6, 5, 8, 7, 3, 1, 5, 5, 5, 4),
    (5, 5, 6, 2, 8, 8, 3, 4, 5, 6, 5, 5),
    (5, 5, 6, 5, 8, 8, 3, 4, 4, 6, 7, 5),
)
# For the pessimistic, most likely and optimistic scenario.
_DEMAND_FACTORS = np.array([0.6, 1, 1.7])
_RETURN_FACTORS = np.array([2.4, 1, 0.8])
_HEAVIEST_RECIPE = 1.4
_BUNDLED_DEMAND = 40_000
_RETAILER_STORAGE = 3000
_KM_PER_DEGREE = np.array([111.2, 89.3])

_Rows = list[list[Any]]


def generate(size: int, seed: int) -> Generated:
    bundled = load_bundled("dairy")
    names = (*ROLES, "product", "material", "period", "vehicle")
    labels = {name: numbered(name, count) for name, count in zip(names, SIZES[size - 1], strict=True)}
    labels["scenario"] = bundled.tables["scenarios"].labels("scenario")
    draft = Draft(labels, np.random.default_rng(seed))

    demand = (draft.uniform(500, 1200, "retailer", "product", "period")[..., None] * _DEMAND_FACTORS).round()
    rate = (draft.uniform(0.05, 0.175, "retailer", "period")[:, None, :, None] * _RETURN_FACTORS).round(3)
    sites = _sites(draft, bundled, min(1.0, demand[..., 1].sum() / _BUNDLED_DEMAND))
    tables = {
        "sites": sites,
        "scenarios": [list(row) for row in bundled["probability"].items()],
        "demand": _rows(draft, ("retailer", "product", "period", "scenario"), demand, rate),
        "site_periods": _site_periods(draft, bundled, demand.sum(axis=1), (demand * rate).sum(axis=1)),
        "lanes": _lanes(draft, bundled, {name: np.array([lat, lon]) for name, _, lat, lon, *_ in sites}),
        "freight_rates": [
            [*leg, period, scenario, bundled["rate"][*leg, like, scenario]]
            for leg, (period, like), scenario in product(LEGS, _periods_like(draft, bundled), labels["scenario"])
        ],
        "vehicles": _vehicles(draft, demand.sum(axis=(0, 1)).max()),
        **_goods(draft, bundled),
    }
    return Generated({name: value for name, value in bundled.settings.items() if name in bundled.origins}, tables)


def _rows(draft: Draft, indices: tuple[str, ...], *columns: Floats) -> _Rows:
    keys = product(*(draft.labels[index] for index in indices))
    values = (column.ravel().tolist() for column in np.broadcast_arrays(*columns))
    return [[*key, *row] for key, *row in zip(keys, *values, strict=True)]


def _periods_like(draft: Draft, bundled: Case) -> list[tuple[str, str]]:
    """Each period, with the bundled one whose rates it repeats."""
    months = bundled.tables["demand"].labels("period")
    return [(period, months[number % len(months)]) for number, period in enumerate(draft.labels["period"])]


def _like(draft: Draft, values: list[float]) -> float:
    """A draw from the range that the bundled case has."""
    return float(np.round(draft.uniform(min(values), max(values))))


def _sites(draft: Draft, bundled: Case, opening_scale: float) -> _Rows:
    rows = []
    for role in ROLES:
        peers = [site for site, its in bundled["role"].items() if its == role]
        for name in draft.labels[role]:
            place = draft.random.uniform([36.2, 51.4], [36.9, 53.4]).round(2).tolist()
            opening, holding = (
                [_like(draft, [bundled[column][peer] for peer in peers]) for column in columns]
                for columns in (
                    ("fixed_cost", "opening_env_cost", "opening_impact"),
                    ("holding_cost", "holding_impact"),
                )
            )
            rows.append([name, role, *place, *(round(value * opening_scale) for value in opening), *holding])
    return rows


def _site_periods(draft: Draft, bundled: Case, sales: Floats, returns: Floats) -> _Rows:
    """Half of a role's sites can do the work, and all of them can with any one retailer to spare."""
    rows = []
    for role in ROLES:
        volume = sales if role in ("supplier", *FORWARD_ROLES) else returns
        need, one = volume.sum(axis=0).max(), volume.max()
        if role == "supplier":
            need, one = need * _HEAVIEST_RECIPE, 0
        share = need / len(draft.labels[role])
        peer = next(site for site, its in bundled["role"].items() if its == role)
        for name in draft.labels[role]:
            capacity = np.ceil(max(2 * share, share + one) * draft.uniform(1, 1.3))
            dearness = float(draft.uniform(0.9, 1.1))
            for (period, like), scenario in product(_periods_like(draft, bundled), draft.labels["scenario"]):
                cost = round(bundled["operating_cost"][peer, like, scenario] * dearness, 1)
                rows.append(
                    [name, period, scenario, _RETAILER_STORAGE if role == "retailer" else float(capacity), cost]
                )
    return rows


def _lanes(draft: Draft, bundled: Case, places: dict[str, Floats]) -> _Rows:
    rates = list(bundled["impact_rate"].values())
    return [
        [
            start,
            end,
            "road",
            round(10 + 1.2 * np.linalg.norm((places[start] - places[end]) * _KM_PER_DEGREE)),
            _like(draft, rates),
        ]
        for origin, destination in LEGS
        for start, end in product(draft.labels[origin], draft.labels[destination])
    ]


def _vehicles(draft: Draft, peak: float) -> _Rows:
    """From cheap and dirty to dear and clean; the cleanest needs a contract and has a short range."""
    names = draft.labels["vehicle"]
    rows = []
    for name, clean in zip(names, np.linspace(0, 1, len(names)).tolist(), strict=True):
        capacity = float(np.ceil(_HEAVIEST_RECIPE * peak * (1 - 0.6 * clean)))
        factors = round(1 + 0.6 * clean**2, 3), round(1 - 0.65 * clean, 3)
        terms = (20_000, 60) if name == names[-1] else (0, 500)
        rows.append([name, "road", capacity, *factors, *terms, round(20 - 10 * clean, 1)])
    return rows


def _goods(draft: Draft, bundled: Case) -> dict[str, _Rows]:
    split = draft.uniform(0.1, 1, "product", "material")
    total = draft.uniform(1.05, _HEAVIEST_RECIPE, "product")[:, None]
    # Rounded down, so that no recipe passes the heaviest.
    usage = np.floor(1000 * total * split / split.sum(axis=1, keepdims=True)) / 1000
    yields = (usage * draft.uniform(0.2, 0.3, "product", "material")).round(3)
    paid = [price for price in bundled["buyback_price"].values() if price]
    sold, recovered, offered = ("product", "period"), ("material", "period"), ("supplier", "material", "period")
    return {
        "products": _rows(
            draft, ("product",), draft.uniform(30, 100, "product").round(), draft.uniform(0.2, 0.3, "product").round(2)
        ),
        "recipes": _rows(draft, ("product", "material"), usage, yields),
        "prices": _rows(
            draft, sold, draft.uniform(2880, 3280, *sold).round(), draft.uniform(min(paid), max(paid), *sold).round()
        )
        + _rows(draft, recovered, draft.uniform(870, 950, *recovered).round(), np.zeros(1)),
        "supply": _rows(draft, offered, draft.uniform(700, 1100, *offered).round()),
    }
