"""Clocks and memory gauges."""

import re
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any


def seconds(*tasks: Callable[[], Any], rounds: int = 5) -> list[float]:
    """Each task's best time. They take turns, so that a busy moment falls on all alike."""
    best = [float("inf")] * len(tasks)
    for _ in range(rounds):
        for k, task in enumerate(tasks):
            start = time.perf_counter()
            task()
            best[k] = min(best[k], time.perf_counter() - start)
    return best


def python(code: str) -> str:
    """What `code` prints in a new process."""
    return subprocess.run(
        [sys.executable, "-c", code], check=True, stdout=subprocess.PIPE, text=True
    ).stdout


def megabytes(setup: str, task: str) -> tuple[float, float]:
    """A new process's peak resident memory during `task`, and how much of it the task adds."""
    probe = "from benchmarks.measuring import resident"
    code = f"{probe}\n{setup}\nbefore = resident(reset=True)\n{task}\nprint(before, resident())"
    before, peak = map(float, python(code).split())
    return peak, peak - before


def resident(reset: bool = False) -> float:
    """This process's peak resident megabytes since the last reset; NaN except on Linux."""
    if sys.platform != "linux":
        return float("nan")
    if reset:
        Path("/proc/self/clear_refs").write_text("5")
    return int(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0]) * 1024 / 1e6
