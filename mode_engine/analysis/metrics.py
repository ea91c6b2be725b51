"""Fronts side by side: how many points each has, how far it reaches, and how near it comes to the best known."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import moocore
import numpy as np

from ..core.arrays import Floats
from ..core.errors import InputError, located
from ..core.problem import objective_among
from .blocks import Block, Document, Listing
from .fronts import Points, series_of, trade_off
from .wording import spelt_values

_REFERENCE_POINT = 1.1
_COLUMNS = {
    "points": "points",
    "proven": "proven",
    "spread": "spread ↑",
    "mean_ideal_distance": "mean ideal distance ↓",
    "scaled_ideal_distance": "the same, scaled ↓",
    "hypervolume": "hypervolume ↑",
    "igd_plus": "IGD+ ↓",
    "epsilon": "ε indicator ↓",
}


def comparison(
    fronts: Sequence[Points], reference: Points | None, ideal: Mapping[str, float], nadir: Mapping[str, float]
) -> dict[str, Any]:
    """Without a `reference`, the best points of all the fronts stand in. `ideal` and `nadir` replace the ends seen."""
    first = fronts[0]
    fronts = [_like(first, each).efficient() for each in fronts]
    union = replace(first, solutions=[plan for each in fronts for plan in each.solutions])
    best = (_like(first, reference) if reference else union).efficient()
    seen = best.costs if reference else union.costs
    low, high = _corner(first, seen.min(axis=0), ideal, "ideal"), _corner(first, seen.max(axis=0), nadir, "nadir")
    for name in np.array(first.names)[high < low]:
        raise InputError(f"the nadir of {name} is better than its ideal. Give the best value as the ideal.")
    varies = high > low
    ranges = np.where(varies, high - low, np.maximum(np.abs(low), 1.0))
    target = (best.costs - low) / ranges

    def measured(front: Points) -> dict[str, Any]:
        scaled = (front.costs - low) / ranges
        return {
            "name": front.name,
            "points": len(scaled),
            "proven": sum(bool(plan.get("proven")) for plan in front.solutions),
            "spread": float(np.sqrt(np.mean(np.ptp(scaled, axis=0)[varies] ** 2))) if varies.any() else 0.0,
            "mean_ideal_distance": float(np.linalg.norm(front.costs - low, axis=1).mean()),
            "mean_origin_distance": float(np.linalg.norm(front.costs, axis=1).mean()),
            "scaled_ideal_distance": float(np.linalg.norm(scaled, axis=1).mean()),
            "hypervolume": float(moocore.hypervolume(scaled, ref=np.full(len(low), _REFERENCE_POINT))),
            "igd_plus": float(moocore.igd_plus(scaled, ref=target)),
            "epsilon": float(moocore.epsilon_additive(scaled, ref=target)),
            "solutions": [{"values": front.values(costs)} for costs in front.costs],
        }

    return {
        "kind": "compare",
        "objectives": list(first.objectives),
        "ideal": first.values(low),
        "nadir": first.values(high),
        "reference": reference.name if reference else None,
        "fronts": list(map(measured, fronts)),
    }


def comparison_blocks(document: Document) -> list[Block]:
    objectives, fronts = document["objectives"], document["fronts"]
    rows = [[each["name"], *(each[key] for key in _COLUMNS)] for each in fronts]
    ideal, nadir = (", ".join(spelt_values(objectives, document[end])) for end in ("ideal", "nadir"))
    return [
        Listing("compare", "Metrics", ["front", *_COLUMNS.values()], rows, turned=True),
        f"Objectives are scaled from the ideal ({ideal}) to the nadir ({nadir}). The hypervolume reaches to "
        f"{_REFERENCE_POINT}. IGD+ and ε are against {document['reference'] or 'the best points of all these fronts'}.",
        trade_off(
            "The fronts", objectives, [series_of(each["name"], objectives, each["solutions"]) for each in fronts]
        ),
    ]


def _like(first: Points, other: Points) -> Points:
    """With the objectives in the order of the first."""
    own, others = ([f"{each['sense']} {each['name']}" for each in front.objectives] for front in (first, other))
    if sorted(own) != sorted(others):
        raise InputError(
            f"{other.name} has the objectives {', '.join(others)}, and {first.name} has {', '.join(own)}. "
            "Compare fronts of the same objectives."
        )
    return replace(other, objectives=first.objectives)


def _corner(front: Points, seen: Floats, given: Mapping[str, float], option: str) -> Floats:
    with located(option):
        for name in given:
            objective_among(front.names, name)
    return np.asarray(front.signs * list((front.values(seen) | dict(given)).values()))
