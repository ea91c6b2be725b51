"""Other people's models with their published answers, from the folder that MODE_ENGINE_INSTANCES names."""

import os
from pathlib import Path

import numpy as np
import pytest
from helpers import values_of

import mode_engine


def instance_path(name):
    if not os.environ.get("MODE_ENGINE_INSTANCES"):
        pytest.skip("MODE_ENGINE_INSTANCES does not name the folder of public instances")
    return Path(os.environ["MODE_ENGINE_INSTANCES"]) / name


def load_instance(name):
    path = instance_path(f"integer/{name}.mop")
    front = np.loadtxt(path.with_suffix(".front.csv"), delimiter=",", skiprows=1)
    return mode_engine.load(path).problem(), {tuple(point) for point in front.tolist()}


def rounded(problem, solutions):
    return {tuple(np.round(values, 6).tolist()) for values in values_of(problem, solutions)}


def slow(*names):
    return [pytest.param(name, marks=pytest.mark.slow) for name in names]
