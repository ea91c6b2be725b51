"""`--solver auto` beside HiGHS on the models of supply_chains.py, and on a generated facility case.

Each front has 20 points and a minute.
"""

import tempfile
from pathlib import Path

import numpy as np
from against_peer import MODE
from integer_models import proven_points
from timing import timed

from mode_engine import init

MODELS = Path(__file__).with_name("supply_chains.py")
KINDS = ("location", "large_location", "closed_loop", "closed_loop_with_big_m", "lots", "lots_with_two_setups")
LUMPY_KINDS = ("technologies", "lorries", "suppliers")
WHOLE_KINDS = ("whole_location", "binary_location", "whole_lots", "seasons")


def compare(name: str, case: object) -> None:
    command = [MODE, "front", case, "--points=20", "--time-limit=60", "--workers=2", "--json"]
    runs = [timed([*command, f"--solver={solver}"], watched=False) for solver in ("auto", "highs")]
    fewer, more = sorted((np.array(list(proven_points(run))) for run in runs), key=len)
    if not all(np.isclose(more, point, rtol=1e-6).all(axis=1).any() for point in fewer):
        raise SystemExit(f"The fronts of {name} differ.")
    cells = (f"{len(proven_points(run))} in {run.seconds:.1f}" for run in runs)
    print(f"| {name} | {' | '.join(cells)} |", flush=True)


def main() -> None:
    for kind in (*KINDS, *LUMPY_KINDS, *WHOLE_KINDS):
        compare(kind, f"{MODELS}:{kind}")
    with tempfile.TemporaryDirectory() as folder:
        init("facility", case := Path(folder) / "case", size=5)
        compare("facility at size 5", case)


if __name__ == "__main__":
    main()
