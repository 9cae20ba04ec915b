"""Clocks and memory gauges."""

import contextlib
import os
import re
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, TypeAlias

# What is measured, its value, its target, and the times behind it.
Row: TypeAlias = tuple[str, float, str, str]
Rows: TypeAlias = Iterator[Row]


def seconds(*tasks: Callable[[], Any], rounds: int = 5) -> list[float]:
    """Each task's best time. They take turns, so that a busy moment falls on all alike."""
    best = [float("inf")] * len(tasks)
    for _ in range(rounds):
        for k, task in enumerate(tasks):
            start = time.perf_counter()
            task()
            best[k] = min(best[k], time.perf_counter() - start)
    return best


def ratio(name: str, top: float, bottom: float, target: str) -> Row:
    return name, top / bottom, target, f"{top:.3g} s / {bottom:.3g} s"


def python(code: str, **variables: str) -> str:
    """What `code` prints in a new process, which has these environment variables too."""
    command = [sys.executable, "-c", code]
    return subprocess.check_output(command, env=os.environ | variables, text=True)


@contextlib.contextmanager
def session(checkout: Path, setup: str) -> Iterator[Callable[[str], None]]:
    """Gives a function that runs a line in one lasting process, which has `checkout`'s smpp."""
    serve = (
        f"import sys, smpp\nassert smpp.__file__.startswith({str(checkout)!r})\n{setup}\n"
        "for line in sys.stdin:\n    exec(line)\n    print(flush=True)"
    )
    pipes: Any = dict(stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
    environment = os.environ | {"PYTHONPATH": str(checkout)}
    with subprocess.Popen(
        [sys.executable, "-c", serve], cwd=checkout, env=environment, **pipes
    ) as process:

        def run(line: str) -> None:
            assert process.stdin and process.stdout
            print(line, file=process.stdin, flush=True)
            if not process.stdout.readline():
                raise RuntimeError(f"{line} failed in {checkout}")

        yield run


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
