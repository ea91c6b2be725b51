"""`front --method nsga2` beside stock pymoo with penalties: the share of a reference front's hypervolume.

Objectives are scaled to the reference front's range, and the reference point is at 1.1. The references are the
published fronts of the knapsacks in MODE_ENGINE_INSTANCES, and exact fronts of the bundled cases.
"""

import argparse
import os
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import moocore
import numpy as np
from stock_nsga2 import stock_front

import mode_engine

# Seconds a run, the share to reach, and how an exact reference is made.
CASES = {
    "dairy": (45, 0.99, {"method": "exact", "tolerance": 0.005}),
    "facility": (20, 0.99, {"method": "exact", "tolerance": 0.002}),
    "disruption": (30, 0.97, {"method": "augmecon", "points": 25}),
    "2kp100": (20, 0.99, None),
    "3kp40": (20, 0.97, None),
}
WORKERS = 2


def costs_of(result: mode_engine.Result) -> np.ndarray:
    signs = [1 if each["sense"] == "min" else -1 for each in result.to_dict()["objectives"]]
    return result.frame.iloc[:, : len(signs)].to_numpy() * signs


def reference_of(name: str, kept: Path | None) -> tuple[str | Path, np.ndarray]:
    if (exact := CASES[name][2]) is None:
        path = Path(os.environ["MODE_ENGINE_INSTANCES"]) / "integer" / f"{name}.mop"
        return path, -np.loadtxt(path.with_suffix(".front.csv"), delimiter=",", skiprows=1)
    if kept and (kept / f"{name}.npy").exists():
        return name, np.load(kept / f"{name}.npy")
    reference = costs_of(mode_engine.front(name, **exact, workers=WORKERS))
    if kept:
        np.save(kept / name, reference)
    return name, reference


def share(found: np.ndarray, reference: np.ndarray) -> float:
    def volume(points: np.ndarray) -> float:
        scaled = (points - reference.min(axis=0)) / np.ptp(reference, axis=0)
        return moocore.hypervolume(scaled, ref=np.full(reference.shape[1], 1.1))

    return volume(found) / volume(reference) if len(found) else 0.0


def shortfall(found: np.ndarray, reference: np.ndarray) -> float:
    """For any reference point, a plan found is worse by at most this share of each objective's range."""
    return ((found - reference[:, None]) / np.ptp(reference, axis=0)).max(axis=2).min(axis=1).max()


def farthest(found: np.ndarray, reference: np.ndarray) -> float:
    """The reference point that is farthest from any plan found, by its largest difference in a scaled objective."""
    return (np.abs(found - reference[:, None]) / np.ptp(reference, axis=0)).max(axis=2).min(axis=1).max()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", default=list(CASES))
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--no-stock", action="store_true")
    parser.add_argument("--references", type=Path, help="a folder that keeps the exact fronts for the next run")
    arguments = parser.parse_args()
    print("| Case | Reference points | Seconds | Median | Lowest | Target | Shortfall | Farthest | Stock pymoo |")
    for name in arguments.names:
        (seconds, target, _), seeds = CASES[name], range(arguments.seeds)
        case, reference = reference_of(name, arguments.references)
        results = [mode_engine.front(case, "nsga2", time_limit=seconds, workers=WORKERS, seed=seed) for seed in seeds]
        fronts, stock = list(map(costs_of, results)), "not run"
        shares = [share(each, reference) for each in fronts]
        nearness = [" ".join(f"{by(each, reference):.1%}" for each in fronts) for by in (shortfall, farthest)]
        if not arguments.no_stock:
            with ProcessPoolExecutor(WORKERS) as pool:
                peers = list(pool.map(partial(stock_front, case, seconds), seeds))
            stock = f"{np.median([share(each, reference) for each in peers]):.3f}"
            stock += f" ({sum(not len(each) for each in peers)} runs with no feasible plan)"
        took = max(result.to_dict()["stats"]["seconds"] for result in results)
        print(
            f"| {name} | {len(reference)} | {took:.0f} of {seconds} | {np.median(shares):.4f} | {min(shares):.4f} "
            f"| {target} | {' | '.join(nearness)} | {stock} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
