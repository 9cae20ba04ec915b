"""The arguments that every kind of interval takes."""

import math
from typing import Any, Literal, NamedTuple, get_args

from .._core.geometry.patterns import Pattern
from .._core.support import checks
from .auto.constants import MIN_TAIL_INDEX
from .result import ConfidenceInterval

Alternative = Literal["two-sided", "less", "greater"]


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
        try:
            bound = checks.number("min_tail_index", self.min_tail_index, 1)
        except ValueError as error:
            advice = "for such marks pass cap=, since a capped mean always exists"
            raise ValueError(f"{error}. A tail of index 1 or less has no mean; {advice}") from None
        cap = None if self.cap is None else checks.number("cap", self.cap)
        return Question(level, self.alternative, bound, cap)

    @property
    def p(self) -> float:
        """The chance with which each finite end is to miss."""
        return (1 - self.confidence_level) / (2 if self.alternative == "two-sided" else 1)

    def interval(self, low: float, high: float) -> ConfidenceInterval:
        """The interval between two ends, without the end that a one-sided question leaves open."""
        low = -math.inf if self.alternative == "less" else low
        return ConfidenceInterval(low, math.inf if self.alternative == "greater" else high)
