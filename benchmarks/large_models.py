"""The heuristics of `solve` on generated cases, each in a process of its own on two workers, for the most profit.

Times and memory cover the whole command, reading and building included.
"""

import argparse
import sys
import tempfile
from pathlib import Path

from timing import timed

import mode_engine

SECONDS = 60
COMMAND = "from mode_tui.commands.main import main; main()"
WITHOUT_THE_DIVE = f"from mode_engine.solving import drafts; drafts._LARGE_NONZEROS = float('inf'); {COMMAND}"
ROBUST = ("--set", "variant=robust")
DAIRY = {
    "no option": (COMMAND, *ROBUST),
    "no dive": (WITHOUT_THE_DIVE, *ROBUST),
    "highs": (COMMAND, *ROBUST, "--solver", "highs"),
    "relax-and-fix": (COMMAND, *ROBUST, "--heuristic", "relax-and-fix"),
    "dive": (COMMAND, *ROBUST, "--heuristic", "dive"),
}
RECOVERY = {
    "lagrangian": (COMMAND, "--heuristic", "lagrangian"),
    "lagrangian, robust": (COMMAND, "--heuristic", "lagrangian", *ROBUST),
    "lagrangian, published": (COMMAND, "--heuristic", "lagrangian", *ROBUST, "--set", "formulation=published"),
    "dive": (COMMAND, "--heuristic", "dive"),
}
TABLES = {"dairy": ((1, 5, 10, 15, 20), DAIRY), "recovery": ((6, 7, 8, 9, 10), RECOVERY)}


def measured(case: Path, code: str, *options: str) -> str:
    command = [sys.executable, "-c", code, "solve", str(case), "--optimize", "profit", "--json", *options]
    command += ["--workers", "2", "--time-limit", str(SECONDS)]
    run = timed(command)
    cost = f"{run.seconds:.0f} s, {run.peak / 1e9:.1f} GB"
    if not (result := run.result):
        return f"no plan, {cost}"
    profit, bound = result["solutions"][0]["values"]["profit"], result["solutions"][0]["bound"]
    gap = "no bound" if bound is None else f"{abs(bound - profit) / abs(profit):.3%}"
    return f"{profit / 1e6:.3f}M, {gap}, {cost}{' (fell back)' * any('solver' in each for each in result['warnings'])}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", nargs="*", default=list(TABLES))
    parser.add_argument("--sizes", type=int, nargs="*")
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    for model in arguments.models:
        sizes, columns = TABLES[model]
        print(f"\n| {model} size | {' | '.join(columns)} |")
        for size in arguments.sizes or sizes:
            with tempfile.TemporaryDirectory() as folder:
                mode_engine.init(model, folder, size=size, seed=arguments.seed)
                print(
                    f"| {size} | {' | '.join(measured(Path(folder), *each) for each in columns.values())} |", flush=True
                )


if __name__ == "__main__":
    main()
