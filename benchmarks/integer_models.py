"""`--solver auto` beside CBC and HiGHS on generated integer models of several kinds, each with two unrelated costs.

Each front is traced completely, or for a minute. Every proven plan must lie on the front of any run that ends.
"""

import argparse
import tempfile
from pathlib import Path

import numpy as np
from against_peer import MODE
from binary_lp import terms, write_lp
from timing import Timed, timed

SOLVERS = ("auto", "cbc", "highs")


def assignment(generator, jobs=35):
    cells = np.arange(jobs * jobs).reshape(jobs, jobs)
    return cells.size, [f"{terms(line)} = 1" for line in (*cells, *cells.T)]


def shortest_path(generator, side=20):
    """Across a square grid, from corner to corner."""
    nodes = np.arange(side * side).reshape(side, side)
    tails = np.concatenate([nodes[:-1].ravel(), nodes[:, :-1].ravel()])
    heads = np.concatenate([nodes[1:].ravel(), nodes[:, 1:].ravel()])
    tails, heads = np.append(tails, heads), np.append(heads, tails)
    supply = {0: 1, nodes.size - 1: -1}
    arcs = ((np.flatnonzero(tails == node), np.flatnonzero(heads == node), supply.get(node, 0)) for node in nodes.flat)
    return len(tails), [f"{terms(leaving)} {terms(entering, -1)} = {net}" for leaving, entering, net in arcs]


def covering(generator, needs=100, sets=1000):
    return sets, [f"{terms(generator.choice(sets, 25, replace=False))} >= 1" for _ in range(needs)]


def partition(generator, needs=40, sets=2500):
    """Each need has a set of its own too, so that there is a plan."""
    holds = np.hstack([np.eye(needs, dtype=bool), generator.random((needs, sets - needs)) < 0.06])
    return sets, [f"{terms(np.flatnonzero(row))} = 1" for row in holds]


def loaded_assignment(generator, agents=5, jobs=40):
    """The generalised assignment problem."""
    cells, loads = np.arange(agents * jobs).reshape(agents, jobs), generator.integers(5, 26, (agents, jobs))
    capacities = (
        f"{terms(own, load)} <= {int(0.8 * load.sum() / agents)}" for own, load in zip(cells, loads, strict=True)
    )
    return cells.size, [*(f"{terms(job)} = 1" for job in cells.T), *capacities]


def location(generator, sites=10, customers=30):
    """With one wide gate a site, so that the LP is weak."""
    cells = sites + np.arange(sites * customers).reshape(sites, customers)
    gates = (f"{terms(served)} {terms([site], -customers)} <= 0" for site, served in enumerate(cells))
    return sites + cells.size, [*(f"{terms(customer)} = 1" for customer in cells.T), *gates]


KINDS = {kind.__name__: kind for kind in (assignment, shortest_path, covering, partition, loaded_assignment, location)}


def written(kind: str, folder: Path) -> Path:
    generator = np.random.default_rng(0)
    width, rows = KINDS[kind](generator)
    costs = {name: generator.integers(1, 100, width) for name in ("first", "second")}
    return write_lp(folder / f"{kind}.lp", "Minimize", width, costs, rows)


def proven_points(run: Timed) -> set[tuple[float, ...]]:
    return {tuple(plan["values"].values()) for plan in run.result["solutions"] if plan["proven"]}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kinds", nargs="*", default=list(KINDS))
    with tempfile.TemporaryDirectory() as folder:
        for kind in parser.parse_args().kinds:
            command = [MODE, "front", written(kind, Path(folder)), "--method=exact", "--time-limit=60", "--workers=2"]
            runs = [timed([*command, "--json", f"--solver={solver}"], watched=False) for solver in SOLVERS]
            for whole in (run for run in runs if run.result["complete"]):
                if not all(proven_points(run) <= proven_points(whole) for run in runs):
                    raise SystemExit(f"The fronts of {kind} differ.")
            cells = (f"{len(proven_points(run)):,} in {run.seconds:.1f}" for run in runs)
            print(f"| {kind} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
