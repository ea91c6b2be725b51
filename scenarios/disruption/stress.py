"""A disruption design meets DCs that are down or not, and other demand and returns."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from mode_engine.core.problem import Problem
from mode_engine.modeling.case import Case
from mode_engine.modeling.uncertainty import USUAL_WIDTH, Resolved, within

from .model import build


def uncertainty(case: Case, spread: float) -> Resolved:
    width, table = spread * USUAL_WIDTH, case.tables["dcs"]

    def problems(generator: np.random.Generator) -> list[Callable[[], Problem]]:
        # With every probability at 0 or 1, the expected flows are the actual ones.
        down = generator.random(len(table.rows)) < np.array(table.columns["failure_probability"], dtype=float)
        dcs = replace(table, columns={**table.columns, "failure_probability": down.astype(float).tolist()})
        drawn = case.with_noise("demand", width, generator).with_noise("return_rate", width, generator)
        return [partial(build, replace(drawn, tables={**drawn.tables, "dcs": dcs}))]

    return Resolved(f"which unreliable DCs are down, and each demand and return rate {within(width)}", problems)
