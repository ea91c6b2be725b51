"""Times a whole process that prints JSON, and watches the memory of all its descendants."""

import contextlib
import json
import subprocess
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import psutil

_SECONDS_BETWEEN_LOOKS = 0.1
_MOST_BYTES = 6e9


@dataclass(frozen=True)
class Timed:
    """There is no `result` if it failed, or was killed at the limit of time or of memory."""

    seconds: float
    peak: int
    result: dict[str, Any] | None


def timed(command: Sequence[object], limit: float = float("inf"), watched: bool = True, **options: Any) -> Timed:
    """Watching takes a little of one core. Without it, there is no limit and no peak."""
    with tempfile.TemporaryFile() as output:
        started, peak = time.time(), 0
        process = subprocess.Popen(list(map(str, command)), stdout=output, stderr=subprocess.DEVNULL, **options)
        if not watched:
            process.wait()
        while process.returncode is None:
            with contextlib.suppress(psutil.Error):
                family = [root := psutil.Process(process.pid), *root.children(recursive=True)]
                if time.time() - started > limit or peak > _MOST_BYTES:
                    for each in family:
                        with contextlib.suppress(psutil.Error):
                            each.kill()
                peak = max(peak, sum(each.memory_info().rss for each in family))
            with contextlib.suppress(subprocess.TimeoutExpired):
                process.wait(_SECONDS_BETWEEN_LOOKS)
        seconds = time.time() - started
        output.seek(0)
        return Timed(seconds, peak, None if process.returncode else json.load(output))
