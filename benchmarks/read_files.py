"""The time to read model files of growing size, and to refuse one that is too large once unzipped."""

import gzip
import tempfile
import time
from pathlib import Path

import mode_engine


def seconds_to_load(path: Path) -> float:
    started = time.perf_counter()
    mode_engine.load(path)
    return time.perf_counter() - started


def main(folder: Path) -> None:
    print("| File | MB | Seconds | Seconds a MB |")
    for size in (4, 6, 8, 10):
        mode_engine.init("recovery", folder / str(size), size=size)
        for path in (folder / f"{size}.mop", folder / f"{size}.lp"):
            mode_engine.export(folder / str(size), path)
            megabytes, seconds = path.stat().st_size / 2**20, seconds_to_load(path)
            print(f"| {path.name} | {megabytes:.1f} | {seconds:.2f} | {seconds / megabytes:.2f} |", flush=True)

    (bomb := folder / "large.mps.gz").write_bytes(gzip.compress(b" " * 2**24) * 640)
    started = time.perf_counter()
    try:
        mode_engine.load(bomb)
    except mode_engine.InputError:
        print(f"10 GB once unzipped: refused in {time.perf_counter() - started:.1f} s")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
