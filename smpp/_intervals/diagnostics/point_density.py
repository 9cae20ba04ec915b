"""How unevenly the points lie, and whether the marks go with their density."""

import functools
import math

import numpy as np
from scipy import special

from ..._core import Floats, Integers, Message, Window
from ..._core.subsampling.blocks import is_box
from ..._core.support.quadrature import low_discrepancy
from ..sample_statistics import SampleStatistics


def uneven_points(sample: SampleStatistics, effective_size: float) -> Message | None:
    """What the counts in up to 64 quadrats show, if Pearson's test finds them far from even."""
    window, degrees = sample.pattern.window, sample.pattern.provenance.degrees
    across = int(min(sample.size / 8, 64) ** (1 / sample.dim) + 1e-9)
    if across < 2:
        return None
    quadrats = _quadrats(sample.pattern.points, window, across)
    counts = np.bincount(quadrats, minlength=across**sample.dim)
    expected = sample.size * _shares(window, across, degrees[1] if degrees else None)
    used = expected >= 3
    freedom = int(used.sum()) - 1
    statistic = float(np.sum((counts[used] - expected[used]) ** 2 / expected[used]))
    # The density's coefficient of variation, beyond chance.
    variation = math.sqrt(max(statistic - freedom, 0) / sample.size)
    if freedom < 1 or variation < 0.35 or special.chdtrc(freedom, statistic) > 1e-3:
        return None
    density = np.log((counts + 0.5) / (expected + 0.5))
    density -= counts @ density / sample.size
    spread = math.sqrt(counts @ density**2)
    together = np.bincount(quadrats, sample.ranks, len(counts)) @ density
    correlation = float(together) / spread if spread > 1e-6 else 0.0
    found = f"the points' density varies by {variation:.0%} across the window"
    if abs(correlation) * math.sqrt(effective_size) < 3:
        text = f"The points are not homogeneous Poisson: {found}."
        return Message("not-poisson", f"{text} The marks show no sure link to it.")
    more, less = ("higher", "lower") if correlation > 0 else ("lower", "higher")
    return Message(
        "uneven-points",
        f"The marks are {more} where points are dense: {found}, and its rank correlation with the "
        f"marks is {correlation:.2f}. The interval is for the mean at a typical point, and the "
        f"mean over the window is likely to be {less}. If the points are samples of a field, pass "
        "over='window'.",
    )


def _quadrats(points: Floats, window: Window, across: int) -> Integers:
    labels = np.zeros(len(points), np.int8)
    for column, low, high in zip(points.T, *window.bounds, strict=True):
        slots = column - low
        slots *= across / (high - low)
        labels = across * labels + np.clip(slots.astype(np.int8), 0, across - 1)
    return labels


@functools.lru_cache(maxsize=16)
def _shares(window: Window, across: int, latitude: int | None) -> Floats:
    """Each quadrat's share of the window's area, on the sphere if there is a `latitude` axis."""
    size = across**window.dim
    if is_box(window) and latitude is None:
        return np.full(size, 1 / size)
    probes = window.scatter(2**15, low_discrepancy())
    areas = None if latitude is None else np.abs(np.cos(np.radians(probes[:, latitude])))
    shares = np.bincount(_quadrats(probes, window, across), areas, size)
    return shares / shares.sum()
