"""A dairy design meets one of the scenarios, with other demand and returns than that foresaw."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from mode_engine.core.problem import Problem
from mode_engine.modeling.case import Case
from mode_engine.modeling.uncertainty import USUAL_WIDTH, Resolved, within

from .model import build


def uncertainty(case: Case, spread: float) -> Resolved:
    width, table = spread * USUAL_WIDTH, case.tables["scenarios"]
    names, chances = table.labels("scenario"), np.array(table.columns["probability"], dtype=float)

    def problems(generator: np.random.Generator) -> list[Callable[[], Problem]]:
        name = names[generator.choice(len(names), p=chances / chances.sum())]
        alone = replace(table, rows={(name,): table.rows[name,]}, columns={"scenario": [name], "probability": [1.0]})
        drawn = case.with_noise("demand", width, generator).with_noise("return_rate", width, generator)
        drawn = replace(drawn, tables={**drawn.tables, "scenarios": alone})
        # Only the robust variant may leave demand unmet, at its penalties.
        return [
            partial(build, drawn.with_settings(variant=each, scenario=name)) for each in ("deterministic", "robust")
        ]

    return Resolved(f"a scenario by its probability, then each demand and return rate {within(width)}", problems)
