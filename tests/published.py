"""Reads the public integer instances, which use a small part of the MOP format, and their published fronts."""

import os
from collections import defaultdict
from pathlib import Path

import mip
import numpy as np
import pytest

from mode_engine.modeling.builder import Builder


def load_instance(name):
    if not os.environ.get("MODE_ENGINE_INSTANCES"):
        pytest.skip("MODE_ENGINE_INSTANCES does not name the folder of public instances")
    folder = Path(os.environ["MODE_ENGINE_INSTANCES"]) / "integer"
    front = np.loadtxt(folder / f"{name}.front.csv", delimiter=",", skiprows=1)
    return _read_mop(folder / f"{name}.mop"), {tuple(point) for point in front.tolist()}


def _read_mop(path):
    sections = defaultdict(list)
    for line in path.read_text().splitlines():
        if not line.startswith(" "):
            section = sections[line.split()[0]]
        else:
            section.append(line.split())
    upper = {name: 1 if kind == "BV" else float(value[0]) for kind, _, name, *value in sections["BOUNDS"]}
    limits = defaultdict(float, {row: float(value) for _, row, value in sections["RHS"]})

    builder, variables, rows, integer = Builder(), {}, defaultdict(mip.LinExpr), False
    for name, row, value in sections["COLUMNS"]:
        if row == "'MARKER'":
            integer = value == "'INTORG'"
            continue
        if name not in variables:
            variables[name] = builder.variable("x", name, upper=upper.get(name, mip.INF), integer=integer)
        rows[row].add_var(variables[name], float(value))
    for kind, name in sections["ROWS"]:
        row = rows[name] - limits[name]
        if kind == "N":
            builder.objective(name, "max" if ["MAX"] in sections["OBJSENSE"] else "min", row)
        else:
            builder.require("row", name, {"L": row <= 0, "G": row >= 0, "E": row == 0}[kind])
    return builder.problem()
