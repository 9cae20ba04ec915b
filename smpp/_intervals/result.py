"""What every kind of interval is asked, and the result that it returns."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, get_args

from .._core import Pattern, checks, display
from .auto.constants import MIN_TAIL_INDEX
from .tails import TailIndex

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Alternative = Literal["two-sided", "less", "greater"]


class ConfidenceInterval(NamedTuple):
    """The two ends of an interval.

    Attributes
    ----------
    low, high : float
        A one-sided interval has an infinite one.

    Examples
    --------
    >>> import smpp
    >>> pattern = smpp.Pattern(range(6), [3, 1, 4, 1, 5, 10])
    >>> smpp.mean_interval(pattern, alternative="greater").confidence_interval.high
    inf
    """

    low: float
    high: float


class Question(NamedTuple):
    """What was asked, and what the user stated about the tail. The names are the arguments'."""

    confidence_level: float
    alternative: str
    min_tail_index: float = MIN_TAIL_INDEX
    cap: float | None = None

    def checked(self, **patterns: Any) -> "Question":
        """The same question in plain floats, if it and the patterns of these names are sound."""
        level = checks.number("confidence_level", self.confidence_level, 0, 1)
        checks.choice("alternative", self.alternative, get_args(Alternative))
        for name, pattern in patterns.items():
            checks.instance(name, pattern, Pattern, "a Pattern, as from Pattern(points, marks)")
        if checks.number("min_tail_index", self.min_tail_index) <= 1:
            raise ValueError(
                f"min_tail_index must be above 1, got {self.min_tail_index}. A tail of index 1 or "
                "less has no mean; for such marks pass cap=, since a capped mean always exists"
            )
        cap = None if self.cap is None else checks.number("cap", self.cap)
        return Question(level, self.alternative, float(self.min_tail_index), cap)

    @property
    def p(self) -> float:
        """The chance with which each finite end is to miss."""
        return (1 - self.confidence_level) / (2 if self.alternative == "two-sided" else 1)

    def interval(self, low: float, high: float) -> ConfidenceInterval:
        """The interval between two ends, without the end that a one-sided question leaves open."""
        low = -math.inf if self.alternative == "less" else low
        return ConfidenceInterval(low, math.inf if self.alternative == "greater" else high)


@dataclass(frozen=True, repr=False)
class IntervalResult(display.Summarised):
    """An interval for the mean, with what is known against it.

    Attributes
    ----------
    estimate : float
        The mean in the sample, with any exposure or area weights.
    confidence_interval : ConfidenceInterval
        The pair (low, high).
    confidence_level, alternative, method, over
        As asked.
    block_ratio, alpha : float or None
        Those that the method used.
    min_tail_index : float or None
        The bound on the tail that the method assumed, if it assumes one.
    cap : float or None
        As asked.
    tail_index : TailIndex
        How heavy the heavier tail is, before any cap.
    effective_size : float
        How many independent marks the pattern is worth.
    warnings : tuple of str
        Reasons why the interval may well miss, each with a next step. Each also has a `kind`, such
        as "few-points", for programs to test; docs/methods.md lists the kinds.
    notes : tuple of str
        What was found or assumed.

    Examples
    --------
    >>> import smpp
    >>> result = smpp.mean_interval(smpp.Pattern(range(6), [3, 1, 4, 1, 5, 10]))
    >>> result.estimate, result.warnings[0].kind
    (4.0, 'few-points')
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
    over: str = "points"
    min_tail_index: float | None = None
    cap: float | None = None
    estimand: str | None = None  # In words, if it is not a mean.
    # The call that gave the result, for the pictures that vary one of its arguments.
    _repeat: Callable[..., "IntervalResult"] | None = field(default=None, compare=False)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw how the interval depends on what it rests on.

        For "auto" that is the bound on the tail index, or the cap if there is one. The other
        methods are drawn over the subsampling intervals at other block ratios.
        It draws on `ax`, or on a new figure, and returns the axes.
        """
        from .pictures import bars, block_ratio_plot, cap, tail_bound

        if self.min_tail_index:
            return tail_bound(self, ax) if self.cap is None else cap(self, ax)
        if self.pattern.exposure is not None or self.estimand:
            row = (self.method, self.estimate, *self.confidence_interval)
            return bars([row], target(self), ax)
        return block_ratio_plot(self, ax)

    def summary(self) -> display.Summary:
        numbers = self.estimate, *self.confidence_interval
        estimate, low, high = (f"{x:.{1 + digits_needed(*numbers)}g}" for x in numbers)
        options = {"block ratio": self.block_ratio, "alpha": self.alpha}
        used = "".join(f", {name} {value:.3g}" for name, value in options.items() if value)
        index, least, most = (f"{x:.2g}" if x < 10 else "over 10" for x in self.tail_index)
        span = f"{least} to {most}" if self.tail_index.high < 10 else f"{least} or more"
        tail = f"{index} (90% range: {span})" if self.tail_index.low < 10 else "over 10: light"
        rows = [
            ("estimate", estimate),
            (f"{100 * self.confidence_level:.12g}% interval", f"{low} to {high}"),
            ("method", self.method + used),
            ("points", f"{len(self.pattern):,}, worth {self.effective_size:,.0f} independent"),
            ("tail index", tail),
            *(("warning", text) for text in self.warnings),
            *(("note", text) for text in self.notes),
        ]
        return target(self)[0].upper() + target(self)[1:], rows


def target(result: IntervalResult) -> str:
    """What is estimated, in the columns' own names, such as "mean of Loss per unit of Years"."""
    about = result.pattern.provenance
    text = f"mean of {'the marks' if about.mark == 'mark' else about.mark}"
    if result.cap is not None:
        text += f" capped at {number_text(result.cap, 12)}"
    if result.pattern.exposure is not None:
        text += f" per unit of {about.exposure or 'exposure'}"
    return result.estimand or (f"{text} over the window" if result.over == "window" else text)


def kind(message: str) -> str:
    """The kind of a warning or a note. Some notes have none."""
    return getattr(message, "kind", "")


def warns(result: IntervalResult, *kinds: str) -> bool:
    """Whether the result has a warning of one of these kinds."""
    return any(kind(warning) in kinds for warning in result.warnings)


def asked_again(result: IntervalResult, **changes: Any) -> IntervalResult:
    """The answer to a result's own question, with some of the arguments changed."""
    repeat = result._repeat  # noqa: SLF001 (the class is in this file)
    if repeat is None:
        raise ValueError(f"the {target(result)} takes no min_tail_index and no cap")
    return repeat(**changes)


def number_text(value: float, digits: int = 3) -> str:
    """A number for a sentence: so many significant digits, and no exponent at ordinary sizes."""
    rounded = float(f"{value:.{digits}g}")
    return f"{rounded:,.15g}" if 1e-4 <= abs(rounded) < 1e15 else f"{rounded:.{digits}g}"


def digits_needed(centre: float, *others: float) -> int:
    """How many significant digits tell the other numbers from the centre; at least three."""
    gaps = [abs(x - centre) for x in others if 0 < abs(x - centre) < math.inf]
    extra = math.log10(max(abs(centre) / min(gaps), 1)) if gaps else 0
    return min(3 + int(extra), 16)
