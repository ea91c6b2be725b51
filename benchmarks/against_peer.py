"""MODE beside pyaugmecon: whole processes, on the same models and the same number of workers. `make bench` runs it.

The peer gets the faster of its two solvers; the second that it tries is stopped once it has lost.
"""

import argparse
import os
import statistics
import sys
import tempfile
from pathlib import Path

import numpy as np
from timing import Timed, timed

import mode_engine
from mode_engine.core.problem import Problem

COMPLETE = ("2kp50", "2kp100", "3kp40", "ap3_n10", "spa2_nw41", "ppp3_11")
SAMPLED = {"dairy": ("dairy", {}), "robust-dairy": ("dairy", {"variant": "robust"}), "facility": ("facility", {})}
# The peer's own estimate of the nadir makes a grid that does not fit into 24 GB, so it is told the true one.
NADIR_GIVEN = ("ppp3_11",)
POINTS, WORKERS = 20, 2
MODE = Path(sys.executable).with_name("mode-engine")


def front_command(name: str, workers: int = WORKERS) -> list[object]:
    if name in SAMPLED:
        case, sets = SAMPLED[name]
        options = [case, "--points", POINTS, *(f"--set={key}={value}" for key, value in sets.items())]
    else:
        options = [instance(name), "--method", "exact"]
    return [MODE, "front", *options, "--workers", workers, "--json"]


def instance(name: str) -> Path:
    return Path(os.environ["MODE_ENGINE_INSTANCES"]).resolve() / "integer" / f"{name}.mop"


def problem_of(name: str) -> Problem:
    case, sets = SAMPLED.get(name) or (instance(name), {})
    return mode_engine.load(case, set=sets).problem()


def peer_run(python: Path, name: str, problem: Problem, limit: float) -> tuple[str, Timed]:
    """Its faster solver, and that one's run."""
    with tempfile.TemporaryDirectory() as folder:
        arrays = {key: getattr(problem, key) for key in ("lower", "upper", "integer", "row_lower", "row_upper")}
        arrays |= {key: getattr(problem.matrix, key) for key in ("data", "indices", "indptr")}
        arrays |= {"nadir": published_costs(name, problem).max(axis=0)} if name in NADIR_GIVEN else {}
        np.savez(Path(folder) / "model.npz", costs=[cost.coefficients for cost in problem.costs], **arrays)
        environment = os.environ | {"PATH": f"{python.parent}{os.pathsep}{os.environ['PATH']}"}
        runs = {}
        for solver in ("highs", "cbc") if name in SAMPLED else ("cbc", "highs"):
            command = [python, Path(__file__).resolve().parent / "peer" / "run.py", "model.npz", solver, WORKERS]
            runs[solver] = run = timed(command + [POINTS] * (name in SAMPLED), limit, cwd=folder, env=environment)
            if not run.result and run.seconds < limit:
                sys.exit(
                    f"The peer failed on {name} with {solver} after {run.seconds:.0f} s, at {run.peak / 1e9:.1f} GB. "
                    "A ratio without that solver could be too high. Delete .venv-peer and run make bench again."
                )
            limit = min(limit, run.seconds)
    return min(runs.items(), key=lambda each: (not each[1].result, each[1].seconds))


def costs_of(problem: Problem, result: dict) -> np.ndarray:
    return np.array(
        [[each.to_cost(plan["values"][each.name]) for each in problem.objectives] for plan in result["solutions"]]
    )


def published_costs(name: str, problem: Problem) -> np.ndarray:
    values = np.loadtxt(instance(name).with_suffix(".front.csv"), delimiter=",", skiprows=1)
    return np.column_stack([each.to_cost(column) for each, column in zip(problem.objectives, values.T, strict=True)])


def agreement(name: str, problem: Problem, ours: np.ndarray, theirs: np.ndarray | None) -> str:
    """A complete front must be the published one. A sampled one may differ by a ten-thousandth of each range."""
    if name in SAMPLED:
        if theirs is None:
            return "the peer has none"
        behind = (ours[:, None] - theirs) / np.ptp(ours, axis=0)
        apart, as_good = np.abs(behind).max(axis=2) >= 1e-4, behind.max(axis=2) < 1e-4
        if not (own := apart.all(axis=0)).any() and not apart.all(axis=1).any():
            return "the same"
        beaten = as_good.any(axis=0)[own].sum()
        return f"{own.sum()} of the peer's differ, of which MODE's beat {beaten}"
    published = set(map(tuple, published_costs(name, problem)))
    if set(map(tuple, ours.round(3))) != published:
        return "MODE'S IS WRONG"
    if theirs is None:
        return "the peer has none"
    found = set(map(tuple, theirs.round(3)))
    return (
        "the same" if found == published else f"the peer misses {len(published - found)}, adds {len(found - published)}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("python", type=Path, help="of the peer's environment")
    parser.add_argument("names", nargs="*", default=[*COMPLETE, *SAMPLED])
    parser.add_argument("--limit", type=float, default=400, help="seconds after which the peer is stopped")
    arguments, ratios = parser.parse_args(), []
    if "MODE_ENGINE_INSTANCES" not in os.environ and set(arguments.names) - set(SAMPLED):
        parser.error("set MODE_ENGINE_INSTANCES to the folder of public instances; see docs/architecture.md")
    print("| Model | Points | MODE, s | Peer, s | Its solver | Ratio | On that solver | Solves | Peak MB | Fronts |")
    for name in arguments.names:
        problem, ours = problem_of(name), timed(front_command(name))
        solver, peer = peer_run(arguments.python.absolute(), name, problem, arguments.limit)
        alike = timed([*front_command(name), "--solver", solver])
        theirs, over = (np.array(peer.result["costs"]), "") if peer.result else (None, "over ")
        verdicts = {agreement(name, problem, costs_of(problem, run.result), theirs) for run in (ours, alike)}
        ratios.append([peer.seconds / ours.seconds, peer.seconds / alike.seconds])
        print(
            f"| {name} | {len(ours.result['solutions'])} | {ours.seconds:.1f} | {over}{peer.seconds:.1f} | {solver} "
            f"| {over}{ratios[-1][0]:.1f} | {over}{ratios[-1][1]:.1f} "
            f"| {ours.result['stats']['solves']}, {peer.result['solves'] if peer.result else '?'} "
            f"| {ours.peak / 1e6:.0f}, {peer.peak / 1e6:.0f} | {'; '.join(sorted(verdicts))} |",
            flush=True,
        )
    means = [statistics.geometric_mean(column) for column in zip(*ratios, strict=True)]
    print(f"| geometric mean | | | | | {means[0]:.1f} | {means[1]:.1f} | | | |")


if __name__ == "__main__":
    main()
