"""How near `mode-engine rltp --utility` comes to the best utility that any dairy plan has.

The best is found outside the engine's solving code, by SciPy's MILP solver on the weighted sum. Utilities are
scaled by the payoff table of the independent reference implementation.
"""

import argparse
import json
import subprocess
import sys
from pathlib import Path

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

from mode_engine.core.arrays import Floats
from mode_engine.core.problem import Problem
from mode_engine.files.cases import load_case

REFERENCE = Path(__file__).parents[1] / "tests" / "references" / "dairy.json"
NAMES = ("profit", "impact")


def best_values(problem: Problem, factors: Floats) -> Floats:
    """The objective values of a plan that maximises `factors @ values`."""
    gains = np.array([objective.coefficients for objective in problem.objectives])
    result = milp(
        -(factors / np.abs(factors).max()) @ gains,
        integrality=problem.integer,
        bounds=Bounds(problem.lower, problem.upper),
        constraints=LinearConstraint(problem.matrix, problem.row_lower, problem.row_upper),
        options={"mip_rel_gap": 1e-9},
    )
    return gains @ result.x + [objective.constant for objective in problem.objectives]


def chosen_values(weights: Floats, seed: int, rounds: int) -> Floats:
    utility = ",".join(f"{name}={weight}" for name, weight in zip(NAMES, weights, strict=True))
    command = [Path(sys.executable).with_name("mode-engine"), "rltp", "dairy", "--json", "--utility", utility]
    printed = subprocess.check_output([*command, "--seed", str(seed), "--rounds", str(rounds)])
    result = json.loads(printed)
    return np.array([result["solutions"][result["chosen"] - 1]["values"][name] for name in NAMES])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--weightings", type=int, default=20)
    parser.add_argument("--rounds", type=int, default=5)
    arguments = parser.parse_args()

    table = json.loads(REFERENCE.read_text())["deterministic"]["payoff"]
    best = np.array([table["max_profit"]["profit"], table["min_impact"]["impact"]])
    worst = np.array([table["min_impact"]["profit"], table["max_profit"]["impact"]])
    problem = load_case("dairy").problem()
    shortfalls = []
    print("profit weight  best utility  chosen utility  shortfall")
    for seed, weights in enumerate(np.random.default_rng(0).dirichlet([1, 1], arguments.weightings)):
        factors = weights / (best - worst)
        optimum = factors @ (best_values(problem, factors) - worst)
        reached = factors @ (chosen_values(weights, seed, arguments.rounds) - worst)
        shortfalls.append(1 - reached / optimum)
        print(f"{weights[0]:13.3f}  {optimum:12.5f}  {reached:14.5f}  {shortfalls[-1]:9.3%}", flush=True)
    print(f"mean shortfall {np.mean(shortfalls):.3%}, largest {max(shortfalls):.3%}")


if __name__ == "__main__":
    main()
