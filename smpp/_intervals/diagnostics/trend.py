"""The direction and size of a trend, for the warning on long-range dependence."""

import numpy as np

from ..result import digits_needed, number_text
from ..sample_statistics import SampleStatistics


def trend_in_words(sample: SampleStatistics, coarse_effect: float) -> str:
    """How the marks change along the axis where their ranks change most, if that is a trend."""
    about, marks, words = sample.pattern.provenance, sample.pattern.marks, ""
    # A change of this size would explain a third of the ranks' variation between quarters.
    least = np.sqrt(8 * coarse_effect) / sample.size
    for axis, column in enumerate(sample.pattern.points.T):
        first, last = column <= np.quantile(column, 0.25), column >= np.quantile(column, 0.75)
        change = sample.ranks[last].mean() - sample.ranks[first].mean()
        if abs(change) < least or axis in about.nominal:
            continue
        # Extremes can hide the change in the means, and zeros that in the medians.
        gain = (sample.gaps[last].mean() - sample.gaps[first].mean()) * np.sign(change)
        is_clear = gain > 2 * sample.deviation * np.sqrt(8 / sample.size)
        name, ends = "median", [np.median(marks[first]), np.median(marks[last])]
        if is_clear or ends[0] == ends[1]:
            name, ends = "mean", [marks[first].mean(), marks[last].mean()]
        before, after = (number_text(x, digits_needed(*ends)) for x in ends)
        along = repr(about.coords[axis]) if about.coords else f"axis {axis}"
        least, verb = abs(change), "rises" if ends[1] > ends[0] else "falls"
        words = (
            f"From the first quarter of {along} to the last, the {name} {verb} from {before} to "
            f"{after}; slope_interval estimates such a trend. "
        )
    return words
