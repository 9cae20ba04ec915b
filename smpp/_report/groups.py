"""Each group's interval, and its difference from the largest group."""

import math
from typing import Any

import numpy as np
import pandas as pd

from .._core import subset
from .._core.subsampling.intervals import FEWEST_POINTS
from .._intervals import difference_interval, mean_interval
from .._intervals.result import IntervalResult
from .wording import VERDICTS, verdict

NUMBERS = ["estimate", "low", "high", "difference", "difference low", "difference high"]


def compared(result: IntervalResult, labels: np.ndarray) -> pd.DataFrame:
    """A row for each label, from the most points to the fewest. `trust` says why one is empty."""
    names, counts = np.unique(labels, return_counts=True)
    asked = ("confidence_level", "over", "min_tail_index", "cap")
    options = {name: getattr(result, name) for name in asked}
    rows: list[list[Any]] = []
    largest = None
    for k in np.argsort(-counts, kind="stable"):
        group, numbers = subset(result.pattern, labels == names[k]), [math.nan] * len(NUMBERS)
        try:
            if largest:
                gap = difference_interval(group, largest, **options)
                own, numbers[3:] = gap.first, [gap.estimate, *gap.confidence_interval]
            else:
                own = mean_interval(group, **options)
                largest = None if rows else group
        except ValueError as error:
            why = str(error).removeprefix("in the first pattern, ")
            trust = "Too small for an interval" if len(group) < FEWEST_POINTS else "No interval"
            causes = [] if len(group) < FEWEST_POINTS else [_headline(why).capitalize()]
        else:
            numbers[:3], trust = [own.estimate, *own.confidence_interval], VERDICTS[verdict(own)]
            causes = [_headline(x) for x in own.warnings if x not in group.provenance.warnings]
        rows.append([str(names[k]) or "(blank)", len(group), *numbers, trust, "; ".join(causes)])
    return pd.DataFrame(rows, columns=["group", "rows", *NUMBERS, "trust", "why"])


def causes(table: pd.DataFrame) -> list[str]:
    """Each cause for distrust once, with the groups that have it."""
    pairs = table.assign(why=table.why.str.split("; ")).explode("why").query("why != ''")
    return [f"{why}: {', '.join(x.group)}." for why, x in pairs.groupby("why", sort=False)]


def _headline(text: str) -> str:
    """A message's first clause."""
    return text.partition(":")[0].partition(";")[0].partition(", ")[0]
