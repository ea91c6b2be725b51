"""A facility design meets other volumes, which it must serve exactly."""

from collections.abc import Callable
from functools import partial

import numpy as np

from mode_engine.core.problem import Problem
from mode_engine.modeling.case import Case
from mode_engine.modeling.uncertainty import Resolved, within

from .model import build


def uncertainty(case: Case, spread: float) -> Resolved:
    width = spread * case.settings["uncertainty_level"]
    if case.settings["formulation"] == "published" and case.settings["variant"] == "robust":
        raise case.setting_fault(
            "uncertainty_level",
            "in the published robust formulation it is no share, so it gives no box to draw from. "
            "Add --set formulation=corrected --set uncertainty_level=0.1, or another half-width.",
        )
    exact = case.with_settings(variant="deterministic", formulation="corrected")

    def problems(generator: np.random.Generator) -> list[Callable[[], Problem]]:
        return [partial(build, exact.with_noise("demand", width, generator).with_noise("returns", width, generator))]

    return Resolved(f"each demand and each return {within(width)}", problems)
