"""`--solver auto` beside HiGHS on the models of supply_chains.py. Each front has 20 points and a minute."""

import argparse
from pathlib import Path

import numpy as np
from against_peer import MODE
from integer_models import proven_points
from timing import timed

MODELS = Path(__file__).with_name("supply_chains.py")
KINDS = ("location", "large_location", "closed_loop", "closed_loop_with_big_m", "lots", "lots_with_two_setups")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kinds", nargs="*", default=KINDS)
    for kind in parser.parse_args().kinds:
        command = [MODE, "front", f"{MODELS}:{kind}", "--points=20", "--time-limit=60", "--workers=2", "--json"]
        runs = [timed([*command, f"--solver={solver}"], watched=False) for solver in ("auto", "highs")]
        more, fewer = sorted((np.array(list(proven_points(run))) for run in runs), key=len, reverse=True)
        if not all(np.isclose(more, point, rtol=1e-6).all(axis=1).any() for point in fewer):
            raise SystemExit(f"The fronts of {kind} differ.")
        cells = (f"{len(proven_points(run))} in {run.seconds:.1f}" for run in runs)
        print(f"| {kind} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
