"""Coverage and width of our intervals and the usual ones, on the same simulated patterns."""

import math
import multiprocessing
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import special, stats

from .._fields.field import StableField
from .._geometry.patterns import Pattern
from .._geometry.windows import Window
from .._intervals import diagnostics, methods, subsampled
from .._intervals.survey import Survey
from .._support.workers import worker_count

RESAMPLES = 499
VOLATILITY = ", minimum volatility"


class Setting(NamedTuple):
    """Poisson points in `window`, marked by a field or independently from a frozen SciPy law."""

    name: str
    marks: Any
    window: Window
    intensity: float = 1.0

    def draw(self, rng: np.random.Generator) -> Pattern:
        if isinstance(self.marks, StableField):
            return self.marks.sample(self.window, intensity=self.intensity, rng=rng)
        n = rng.poisson(self.intensity * self.window.volume)
        return Pattern(self.window.scatter(n, rng.random), self.marks.rvs(n, rng), self.window)

    @property
    def mean(self) -> float:
        return self.marks.mean if isinstance(self.marks, StableField) else self.marks.mean()

    @property
    def alpha(self) -> float:
        """The index of the stable law that attracts the marks' sum."""
        if isinstance(self.marks, StableField):
            return self.marks.alpha
        return min(self.marks.args[0], 2) if self.marks.dist.name in ("pareto", "t") else 2


def t_interval(marks: Any, level: float = 0.95) -> tuple[float, float]:
    """Student's interval, which takes the marks to be independent and to have a variance."""
    quantile = special.stdtrit(len(marks) - 1, (1 + level) / 2)
    margin = quantile * marks.std(ddof=1) / math.sqrt(len(marks))
    return marks.mean() - margin, marks.mean() + margin


def compare(
    settings: Sequence[Setting], names: Sequence[str], replicates: int, rng: np.random.Generator
) -> pd.DataFrame:
    """A row for each setting and method, at nominal 0.95.

    "auto" also has other levels, one-sided intervals, and how often it warns.
    """
    workers = min(worker_count(), 8)
    # Processes, since small patterns spend their time in Python.
    with ProcessPoolExecutor(workers, multiprocessing.get_context("spawn")) as pool:
        found = pool.map(partial(measure, names, replicates), settings, rng.spawn(len(settings)))
        return pd.DataFrame([row for rows in found for row in rows])


def measure(
    names: Sequence[str], replicates: int, setting: Setting, rng: np.random.Generator
) -> list[dict[str, Any]]:
    """The rows of `compare` for one setting."""
    names = [name for name in names if name != "stationary bootstrap" or setting.window.dim == 1]
    ends, warned, others = np.empty((replicates, len(names), 2)), [], []
    for row in ends:
        survey = Survey(setting.draw(rng))
        row[:] = [_interval(name, survey, setting.alpha, rng) for name in names]
        if "auto" in names:
            fit = methods.fit(survey, "auto", 0.025)
            others.append([*fit.ends(0.05), *fit.ends(0.005)])
            warned.append(bool(diagnostics.warnings(survey)))
    mean, rows = setting.mean, []
    for name, (low, high) in zip(names, ends.transpose(1, 2, 0), strict=True):
        covered = (low <= mean) & (mean <= high)
        rows.append({"setting": setting.name, "method": name, "coverage": covered.mean()})
        rows[-1]["width"] = np.median(high - low)
        if name == "auto":
            above_5, below_5, above_05, below_05 = (
                (np.array(others) - mean) * [1, -1, 1, -1] <= 0
            ).T
            rows[-1] |= {
                "at 0.90": np.mean(above_5 & below_5),
                "at 0.99": np.mean(above_05 & below_05),
                "lower bound": above_5.mean(),
                "upper bound": below_5.mean(),
                "warns": np.mean(warned),
                "covers or warns": np.mean(covered | warned),
            }
    return rows


def _interval(name: str, survey: Survey, alpha: float, rng: np.random.Generator) -> Any:
    marks = survey.pattern.marks
    if name == "ordinary t":
        return t_interval(marks)
    if name == "bootstrap":
        return stats.bootstrap(
            (marks,), np.mean, n_resamples=RESAMPLES, rng=rng
        ).confidence_interval
    if name == "stationary bootstrap":
        from arch import bootstrap

        series = marks[np.argsort(survey.pattern.points[:, 0])]
        length = max(bootstrap.optimal_block_length(series).stationary.iloc[0], 1)
        resampler = bootstrap.StationaryBootstrap(length, series, seed=rng)
        return resampler.conf_int(np.mean, RESAMPLES, method="percentile").ravel()
    method = name.removesuffix(VOLATILITY)
    c = subsampled.steadiest_ratio(survey, method, alpha, 0.025) if method != name else None
    return methods.fit(survey, method, 0.025, c, alpha).ends(0.025)
