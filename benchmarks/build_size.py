"""Time and memory to build generated recovery cases, against their nonzeros. Each runs in a fresh process."""

import argparse
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from mode_engine.files.cases import load_case

VARIANTS = {
    "deterministic": {},
    "robust": {"variant": "robust"},
    "published": {"variant": "robust", "formulation": "published"},
}


def measure(folder: str, variant: str) -> None:
    started = time.perf_counter()
    case = load_case(folder)
    for name, value in VARIANTS[variant].items():
        case = case.with_value(name, value, variant)
    read = time.perf_counter()
    matrix = case.problem().matrix
    built = time.perf_counter()
    # Linux reports kilobytes, macOS bytes.
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    print(f"{variant:13} {matrix.shape[1]:9,} {matrix.nnz:10,} {read - started:7.1f} {built - read:8.1f} {peak:8.0f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", type=int, nargs="+", default=[6, 8, 10])
    parser.add_argument("--measure", nargs=2, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.measure:
        measure(*arguments.measure)
        return
    print("size variant         columns   nonzeros  read s  build s  peak MB")
    for size in arguments.sizes:
        with tempfile.TemporaryDirectory() as folder:
            program = Path(sys.executable).with_name("mode-engine")
            subprocess.run([program, "init", "recovery", folder, "--size", str(size)], check=True, capture_output=True)
            for variant in VARIANTS:
                print(f"{size:4} ", end="", flush=True)
                subprocess.run([sys.executable, __file__, "--measure", folder, variant], check=True)


if __name__ == "__main__":
    main()
