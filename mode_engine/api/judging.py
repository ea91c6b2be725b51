"""Choosing among the plans of a result, and comparing fronts. Neither solves anything."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ..analysis.choosing import ranking
from ..analysis.fronts import Points
from ..analysis.metrics import comparison
from ..core.errors import InputError, located
from ..files.fronts import fronts_in, read_points
from ..files.restrictions import weight_vector
from ..files.results import FORMAT
from ..files.study.database import is_study
from ..files.study.study import add_analysis, choice_of

Given = Path | Points


def choose(source: Given, weights: Mapping[str, float], record: bool, note: str, prefix: str = "") -> dict[str, Any]:
    """Without weights, all are equal. A note is recorded, and so implies `record`."""
    points = read_points(source)
    with located(f"{prefix}weights"):
        vector = weight_vector(points.names, weights) if weights else np.ones(len(points.names))
    document = {"format": FORMAT, **ranking(points, vector), "recorded": record or bool(note)}
    if document["recorded"]:
        if not isinstance(source, Path) or not is_study(source):
            raise InputError(f"{points.name} is no study, so it cannot keep a choice. Name a study.")
        spelt = ", ".join(f"{name} {weight:.3g}" for name, weight in document["weights"].items())
        add_analysis(source, choice_of(document["winner"], f"by the weights {spelt}", note))
    return document


def compare(
    sources: Sequence[Given], reference: Given | None, ideal: Mapping[str, float], nadir: Mapping[str, float]
) -> dict[str, Any]:
    if not sources:
        raise InputError("there is nothing to compare. Name one or more results.")
    fronts = fronts_in(sources[0]) if len(sources) == 1 else list(map(read_points, sources))
    return {"format": FORMAT, **comparison(fronts, read_points(reference) if reference else None, ideal, nadir)}
