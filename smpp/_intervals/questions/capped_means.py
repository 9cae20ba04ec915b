"""The mean of min(mark, cap): the capped marks, what the cap bounds, and what to say of it."""

from collections.abc import Iterator

import numpy as np

from ..._core import Message, Pattern, with_marks
from ..auto.margin import Cap
from ..diagnostics.diagnosis import TAIL_KINDS, Diagnosis
from ..methods import Fit
from ..result import number_text
from ..sample_statistics import SampleStatistics
from .weighted_means import examined


def capped(pattern: Pattern, cap: float | None) -> Pattern:
    """The pattern with no mark above the cap. Its exposure stays as it is."""
    if cap is None or not len(pattern) or pattern.marks.max() <= cap:
        return pattern
    if cap <= (least := pattern.marks.min()):
        raise ValueError(
            f"cap={cap:.12g} leaves the marks constant, since none is below it: they run from "
            f"{least:g} to {pattern.marks.max():g}. Use a higher cap, in the marks' own unit"
        )
    return with_marks(pattern, np.minimum(pattern.marks, cap), pattern.exposure)


def bound_from(cap: float, pattern: Pattern, estimate: float, shares: np.ndarray | None) -> Cap:
    """What the cap says of the values whose mean is `estimate`, given the uncapped pattern."""
    removed = float(np.average(np.maximum(pattern.marks - cap, 0), weights=shares))
    if pattern.exposure is None:
        return Cap(cap, removed)
    # A linearised rate is largest for a mark at the cap that has the least exposure.
    usual, least = float(pattern.exposure.mean()), float(pattern.exposure.min())
    return Cap(max(estimate + (cap - estimate * least) / usual, estimate), removed / usual)


def rests_on_cap(fit: Fit, p: float) -> bool:
    """Whether the cap, and not the bound on the tail, gives the upper end."""
    return fit.cap is not None and fit.ends(p)[1] >= fit.end_by_cap(p)


def revised(
    diagnosis: Diagnosis, pattern: Pattern, cap: float | None, fit: Fit, p: float
) -> Diagnosis:
    """The diagnosis, given that capped marks have a mean however heavy their upper tail looks.

    `pattern` has the marks before the `cap`. With no cap, they may still have arrived capped.
    """
    on_tail = [x for x in diagnosis.warnings if x.kind in TAIL_KINDS and diagnosis.side == 1]
    heavy = [x for x in on_tail if x.kind != "bound-contradicted"]
    warnings = list(diagnosis.warnings)
    if cap is None:
        notes = list(_already_capped(pattern)) if heavy else []
        withdrawn = heavy if notes else []
    else:
        notes = [_how_many(pattern, cap)]
        withdrawn = on_tail if rests_on_cap(fit, p) else heavy
        if pattern.marks.max() > cap:  # A pile of marks at the cap has no tail index.
            index = SampleStatistics(examined(pattern)).tail_index(diagnosis.effective_size)[1]
            diagnosis = diagnosis._replace(tail_index=index)
        elif pattern.marks.max() < cap and not rests_on_cap(fit, p):
            (warnings if heavy else notes).append(_too_high(pattern, fit, p, bool(heavy)))
    kept = tuple(x for x in warnings if x not in withdrawn)
    return diagnosis._replace(warnings=kept, notes=(*notes, *diagnosis.notes))


def _too_high(pattern: Pattern, fit: Fit, p: float, is_heavy: bool) -> Message:
    text = (
        "The cap is too far above the sample to help: the largest mark is "
        f"{number_text(pattern.marks.max(), 6)}, and the interval is the same as with no cap."
    )
    if fit.cap:
        text += f" The cap alone would put the upper end at {number_text(fit.end_by_cap(p))}."
    if not is_heavy:
        return Message("cap-unused", text)
    return Message(
        "cap-too-high",
        f"{text} The upper tail looks heavy, so the mean may lie above the interval. The mean "
        "under a cap that some marks reach is known better.",
    )


def _how_many(pattern: Pattern, cap: float) -> Message:
    above, limit = pattern.marks[pattern.marks > cap] - cap, number_text(cap, 12)
    if not len(above):
        return Message("capped", f"No mark exceeds the cap of {limit}, so none was capped.")
    amount = f"{number_text(above.sum())} in all"  # A share of a total of mixed signs says nothing.
    if pattern.marks.min() >= 0:
        amount = f"{number_text(100 * above.sum() / pattern.marks.sum())}% of their total"
    return Message(
        "capped",
        f"{len(above):,} of the {len(pattern):,} marks {'was' if len(above) == 1 else 'were'} "
        f"capped at {limit}. What lay above the cap, {amount}, is left out of this answer.",
    )


def _already_capped(pattern: Pattern) -> Iterator[Message]:
    """In a heavy tail the largest value stands alone, unless a limit has piled marks up on it."""
    values, counts = np.unique(pattern.marks, return_counts=True)
    # Repeated rows and rounding tie the next few values too.
    if counts[-1] >= 3 and counts[-1] > 2 * counts[-6:-1].max(initial=0):
        yield Message(
            "already-capped",
            f"{counts[-1]:,} marks equal the largest, {number_text(values[-1], 12)}, so they seem "
            "to have been capped there, and this is the mean of the capped values. If no mark can "
            f"be larger, pass cap={values[-1]:.15g}: the upper end then rests on that limit.",
        )
