"""What `mean_interval` returns."""

import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

from .._geometry.patterns import Pattern
from .._support import display
from .tails import TailIndex

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class ConfidenceInterval(NamedTuple):
    """The two ends. A one-sided interval has an infinite one."""

    low: float
    high: float


@dataclass(frozen=True, repr=False)
class IntervalResult(display.Summarised):
    """An interval for the mean, with what is known against it.

    `block_ratio` and `alpha` are those that the method used, or None. `warnings` are reasons to
    distrust the interval, and `notes` say what was assumed.
    """

    estimate: float
    confidence_interval: ConfidenceInterval
    confidence_level: float
    alternative: str
    method: str
    block_ratio: float | None
    alpha: float | None
    tail_index: TailIndex
    effective_size: float
    warnings: tuple[str, ...]
    notes: tuple[str, ...]
    pattern: Pattern = field(compare=False)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the interval over the subsampling intervals at other block ratios."""
        from .sensitivity import sensitivity

        return sensitivity(self, ax)

    def summary(self) -> display.Summary:
        estimate, low, high = _aligned(self.estimate, *self.confidence_interval)
        options = {"block ratio": self.block_ratio, "alpha": self.alpha}
        used = "".join(f", {name} {value:.3g}" for name, value in options.items() if value)
        index, least, most = (f"{x:.2g}" if x < 10 else "over 10" for x in self.tail_index)
        heavy = self.tail_index.low < 10
        rows = [
            ("estimate", estimate),
            (f"{100 * self.confidence_level:.12g}% interval", f"{low} to {high}"),
            ("method", self.method + used),
            ("points", f"{len(self.pattern):,}, worth {self.effective_size:,.0f} independent"),
            (
                "tail index",
                f"{index} (90% range: {least} to {most})" if heavy else "over 10: light",
            ),
            *(("warning", text) for text in self.warnings),
            *(("note", text) for text in self.notes),
        ]
        mark = self.pattern.provenance.mark
        return f"Mean of {'the marks' if mark == 'mark' else mark}", rows


def _aligned(estimate: float, *ends: float) -> list[str]:
    """The numbers with enough digits to tell them apart."""
    gaps = [abs(end - estimate) for end in ends if 0 < abs(end - estimate) < math.inf]
    extra = math.log10(max(abs(estimate) / min(gaps), 1)) if gaps else 0
    return [f"{x:.{min(4 + int(extra), 17)}g}" for x in (estimate, *ends)]
