"""Runs in the peer's own environment: run.py MODEL.npz SOLVER WORKERS [POINTS] prints pyaugmecon's front as JSON."""

import json
import multiprocessing
import os
import sys

import numpy as np
import pyomo.environ as pyo
from pyaugmecon import PyAugmecon, PyAugmeconConfig

# MODE proves its plans, so the peer must too.
NO_GAP = {"highs": {"mip_rel_gap": 0, "threads": 1}, "cbc": {"ratioGap": 0}}


def model_of(arrays: dict[str, np.ndarray]) -> pyo.ConcreteModel:
    def finite(value: float) -> float | None:
        return float(value) if np.isfinite(value) else None

    model = pyo.ConcreteModel()
    model.x = pyo.Var(
        range(len(arrays["lower"])),
        domain=lambda _, at: pyo.Integers if arrays["integer"][at] else pyo.Reals,
        bounds=lambda _, at: (finite(arrays["lower"][at]), finite(arrays["upper"][at])),
    )
    model.rows, model.obj_list = pyo.ConstraintList(), pyo.ObjectiveList()
    for row, (lower, upper) in enumerate(zip(arrays["row_lower"], arrays["row_upper"], strict=True)):
        entries = slice(*arrays["indptr"][row : row + 2])
        terms = list(zip(arrays["data"][entries].tolist(), arrays["indices"][entries].tolist(), strict=True))
        if terms:
            total = pyo.quicksum(factor * model.x[at] for factor, at in terms)
            model.rows.add(total == float(lower) if lower == upper else (finite(lower), total, finite(upper)))
    for costs in arrays["costs"].tolist():
        model.obj_list.add(
            pyo.quicksum(cost * model.x[at] for at, cost in enumerate(costs) if cost), sense=pyo.minimize
        )
    return model


def main(path: str, solver: str, workers: str, points: str | None = None) -> None:
    multiprocessing.set_start_method("spawn", force=True)
    # Whatever else is printed goes to standard error.
    output = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    arrays = dict(np.load(path))
    config = PyAugmeconConfig(
        mode="sampled" if points else "exact",
        sample_points=int(points) if points else None,
        # With two objectives the payoff table has the nadir. A sampled front must have MODE's grid.
        nadir_strategy="payoff" if len(arrays["costs"]) == 2 else "safe",
        nadir_undercut=1.0,
        nadir_points=arrays["nadir"][1:].tolist() if "nadir" in arrays else None,
        objective_order="given" if points or "nadir" in arrays else "auto_range",
        workers=int(workers),
        solver_name=solver,
        solver_options=NO_GAP[solver],
        write_csv=False,
        progress_bar=False,
        log_to_console=False,
    )
    result = PyAugmecon(model_of(arrays), config).solve()
    with output:
        json.dump(
            {"costs": [list(map(float, point)) for point in result.points], "solves": result.models_solved}, output
        )


if __name__ == "__main__":
    main(*sys.argv[1:])
