"""Reading a file, against pandas.read_csv with the dates parsed."""

import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import smpp

from .measuring import megabytes, seconds

MILLION = 1_000_000
# pandas is told these, and smpp nothing. pandas is fastest if left to find ISO dates by itself.
DIALECTS: dict[str, dict[str, Any]] = {
    "Clean CSV": {},
    "Semicolons and decimal commas": dict(sep=";", decimal=","),
    "The same with day-first dates": dict(sep=";", decimal=",", date_format="%d.%m.%Y"),
}


def write(path: Path, n: int, dialect: str) -> Path:
    """`n` rows of x, y, a date within 30 years, and a heavy-tailed loss."""
    rng = np.random.default_rng(1)
    dates = np.datetime64("1995-01-01") + rng.integers(30 * 365, size=n)
    x, y = rng.uniform(0, 1000, (2, n)).round(4)
    frame = pd.DataFrame(dict(x=x, y=y, date=dates, loss=(100 * rng.pareto(1.5, n)).round(2)))
    frame.to_csv(path, index=False, **DIALECTS[dialect])
    return path


def ours(path: Path | str, dialect: str) -> Any:
    return smpp.read_pattern(path, coords=["x", "y", "date"], mark="loss")


def theirs(path: Path | str, dialect: str) -> Any:
    return pd.read_csv(path, parse_dates=["date"], **DIALECTS[dialect])


def reading() -> Iterator[tuple[str, float, str, str]]:
    with tempfile.TemporaryDirectory() as folder:
        for dialect in DIALECTS:
            large = write(Path(folder, "large.csv"), MILLION, dialect)
            small = write(Path(folder, "small.csv"), MILLION // 10, dialect)
            runs = [(ours, large), (theirs, large), (ours, small)]
            full, pandas, tenth = seconds(*(partial(f, x, dialect) for f, x in runs))
            clean = "sep" not in DIALECTS[dialect]
            for name, other, target in (
                ("pandas.read_csv", pandas, "≤ 2.5" if clean else "≤ 4"),
                ("100,000", tenth, "≤ 12"),
            ):
                times = f"{full:.3g} s / {other:.3g} s"
                yield f"{dialect}: a million rows over {name}", full / other, target, times
            if clean:
                tiny = write(Path(folder, "tiny.csv"), 100, dialect)
                mine, other = (_added(name, tiny, large, dialect) for name in ("ours", "theirs"))
                sizes = f"{mine:.0f} MB / {other:.0f} MB"
                yield f"{dialect}: added memory over pandas.read_csv's", mine / other, "≤ 2", sizes


def _added(reader: str, tiny: Path, large: Path, dialect: str) -> float:
    """The megabytes that reading `large` adds, once `tiny` has loaded the reader's modules."""
    first, second = (f"{reader}({str(path)!r}, {dialect!r})" for path in (tiny, large))
    return megabytes(f"from benchmarks.reading import {reader}\n{first}", second)[1]
