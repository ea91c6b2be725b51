"""`front --method exact` on the public instances in MODE_ENGINE_INSTANCES, against their published fronts."""

import argparse
import os
import sys
from pathlib import Path

import numpy as np

import mode_engine

SOLVES_PER_POINT = {2: 1.1, 3: 2.2, 4: 6.0}


def measure_integer(path: Path, solver: str, workers: int) -> bool:
    published = np.loadtxt(path.with_suffix(".front.csv"), delimiter=",", skiprows=1)
    points, objectives = published.shape
    payoff = mode_engine.payoff(path, solver=solver, workers=workers).to_dict()["stats"]
    result = mode_engine.front(path, "exact", solver=solver, workers=workers)
    stats, found = result.to_dict()["stats"], result.frame.iloc[:, :objectives].to_numpy().round(6)
    same = result.complete and result.frame["proven"].all() and sorted(found.tolist()) == sorted(published.tolist())
    ratio = (stats["solves"] - payoff["solves"]) / points
    print(
        f"| {path.stem} | {objectives} | {points} | {'yes' if same else 'NO'} | {ratio:.2f} | {stats['seconds']:.0f} |",
        flush=True,
    )
    # Workers that would be idle split boxes, which costs solves and no time.
    return bool(same and (workers > 1 or ratio <= SOLVES_PER_POINT[objectives]))


def measure_mixed(path: Path, solver: str, workers: int) -> None:
    vertices = np.loadtxt(path.with_suffix(".segments.csv"), delimiter=",", skiprows=1)[:, :2]
    result = mode_engine.front(path, "exact", solver=solver, workers=workers)
    found = result.frame.iloc[:, :2].to_numpy()
    shortfall = ((found - vertices[:, None]) / np.ptp(found, axis=0)).max(axis=2).min(axis=1).max()
    seconds = result.to_dict()["stats"]["seconds"]
    print(f"| {path.stem} | {len(found)} | {result.coverage_gap:.2%} | {shortfall:.2%} | {seconds:.0f} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="by default, all")
    parser.add_argument("--solver", default="auto")
    parser.add_argument("--workers", type=int, default=1)
    arguments = parser.parse_args()
    folder = Path(os.environ["MODE_ENGINE_INSTANCES"])

    def chosen(kind: str) -> list[Path]:
        return [path for path in sorted(folder.glob(f"{kind}/*.mop")) if path.stem in (arguments.names or [path.stem])]

    print("| Instance | Objectives | Points | The published set | Solves a point | Seconds |")
    met = [measure_integer(path, arguments.solver, arguments.workers) for path in chosen("integer")]
    print("\n| Instance | Points | coverage_gap | Worst published vertex | Seconds |")
    for path in chosen("mixed"):
        measure_mixed(path, arguments.solver, arguments.workers)
    sys.exit(0 if all(met) else 1)


if __name__ == "__main__":
    main()
