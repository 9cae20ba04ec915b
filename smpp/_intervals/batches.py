"""Sums and quantiles of many samples that lie end to end in one array."""

import numpy as np

from .._core import Floats, Integers


class Batch:
    """Where samples of these sizes start. None is empty, and a single one is never copied."""

    def __init__(self, counts: Integers) -> None:
        self.counts = counts
        self.starts = np.cumsum(counts) - counts

    def sum(self, values: np.ndarray) -> Floats:
        """Each sample's sum."""
        return np.add.reduceat(values, self.starts, dtype=float)

    def spread(self, each: Floats) -> Floats:
        """One number for each sample, made to broadcast against the samples' values."""
        return each if len(each) == 1 else np.repeat(each, self.counts)

    def sort(self, values: Floats) -> Floats:
        """The values with each sample in rising order."""
        if len(self.counts) == 1:
            return np.sort(values)
        used = np.arange(self.counts.max()) < self.counts[:, None]
        padded = np.full(used.shape, np.inf)
        padded[used] = values
        return np.sort(padded)[used]

    def outer_pair(self, ordered: Floats, share: float) -> tuple[Floats, Floats]:
        """The sorted values that have this share of each sample below them, and above them."""
        skipped = (share * (self.counts - 1)).astype(int)
        return ordered[self.starts + skipped], ordered[self.starts + self.counts - 1 - skipped]
