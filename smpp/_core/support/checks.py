"""Argument checks. Every error names the argument, its value and what is allowed."""

import math
import numbers
from collections.abc import Callable, Collection
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import memory

Floats: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.signedinteger]
Mask: TypeAlias = NDArray[np.bool_]
Seed: TypeAlias = int | np.random.SeedSequence | np.random.Generator | None
T = TypeVar("T")

MAX_VALUES = 100_000_000


def number(
    name: str, value: Any, low: float = -math.inf, high: float = math.inf, ends: str = "()"
) -> float:
    """`value` as a float between `low` and `high`; `ends` holds the interval's two brackets."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    allowed = f"a number in {ends[0]}{low:g}, {high:g}{ends[1]}"
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be {allowed}, got {value!r}")
    try:
        result = float(value)
    except OverflowError:
        raise ValueError(f"{name} must be {allowed}, got one too large for a float") from None
    above = result >= low if ends[0] == "[" else result > low
    below = result <= high if ends[1] == "]" else result < high
    if not (above and below):
        raise ValueError(f"{name} must be {allowed}, got {value}")
    return result


def count(name: str, value: Any, low: int = 1, high: int = MAX_VALUES) -> int:
    """`value` as a whole number from `low` to `high`."""
    allowed = f"an integer from {low:,} to {high:,}"
    if isinstance(value, bool) or not isinstance(value, numbers.Integral):
        raise TypeError(f"{name} must be {allowed}, got {value!r}")
    if not low <= int(value) <= high:
        raise ValueError(f"{name} must be {allowed}, got {value}")
    return int(value)


def stability(value: Any) -> float:
    """The index of stability α."""
    return number("alpha", value, 0, 2, "(]")


def skewness(value: Any) -> float:
    """The skewness β."""
    return number("beta", value, -1, 1, "[]")


def choice(name: str, value: Any, options: Collection[str]) -> str:
    """`value`, which must be among `options`."""
    if not isinstance(value, str) or value not in options:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, options))}, got {value!r}")
    return value


def several(name: str, values: Any, check: Callable[[Any], T]) -> tuple[T, ...]:
    """One value or a sequence of them, each passed through `check`, without repeats."""
    single = isinstance(values, str) or not np.iterable(values)
    checked = tuple(dict.fromkeys(map(check, [values] if single else values)))
    if not checked:
        raise ValueError(f"{name} must hold at least one value, got {values!r}")
    return checked


def instance(name: str, value: Any, kind: type, description: str) -> None:
    """Refuse a `value` that is not a `kind`."""
    if not isinstance(value, kind):
        raise TypeError(f"{name} must be {description}, got {type(value).__name__}")


def finite_array(name: str, values: ArrayLike) -> Floats:
    """A read-only float copy of `values`, all of which must be real and finite."""
    if np.ma.is_masked(values):
        raise ValueError(f"{name} has masked (missing) values; remove them first")
    try:
        raw = np.asarray(values)
        if raw.dtype.kind in "cmM":
            raise TypeError(f"got {raw.dtype}")
        array = np.array(raw, dtype=np.float64, order="C")
    except (TypeError, ValueError) as error:
        raise TypeError(f"{name} must be a rectangular array of real numbers: {error}") from None
    except OverflowError:
        raise ValueError(f"{name} must be finite, but one is too large for a float") from None
    bad = ~np.isfinite(array)
    if bad.any():
        first = np.argwhere(np.atleast_1d(bad))[0][0]
        raise ValueError(
            f"{name} must be finite, but {bad.sum():,} of {bad.size:,} values are NaN or "
            f"infinite, the first at index {first}"
        )
    array.flags.writeable = False
    return array


def probabilities(name: str, values: ArrayLike) -> Floats:
    """`values` as floats from 0 to 1."""
    array = finite_array(name, values)
    outside = array[(array < 0) | (array > 1)]
    if outside.size:
        raise ValueError(f"{name} must lie in [0, 1], got {outside[0]:g}")
    return array


def point_array(name: str, values: ArrayLike, dim: int | None = None) -> Floats:
    """`values` with shape (n, dim). A flat array is n times, or one point if `dim` > 1."""
    array = finite_array(name, values)
    if array.ndim < 2 and dim in (None, 1):
        return array.reshape(-1, 1)
    if array.shape == (dim,):
        return array.reshape(1, -1)
    if array.ndim != 2 or array.shape[1] == 0 or dim not in (None, array.shape[1]):
        raise ValueError(f"{name} must have shape (n, {dim or 'dim'}), got shape {array.shape}")
    return array


def within_memory(
    what: str, values: float, remedy: str, limit: int = MAX_VALUES, bytes_each: float = 24
) -> None:
    """Refuse, before anything is allocated, more than `limit` values, or more than memory holds.

    `bytes_each` is what the work needs at its peak for one value, temporaries included.
    """
    if not values <= limit:
        raise ValueError(
            f"{what} is too large for memory: {values:.3g} values, and the limit is "
            f"{limit:,}; {remedy}"
        )
    memory.require(what, values * bytes_each, remedy)


def generator(rng: Seed) -> np.random.Generator:
    """The Generator for an `rng` argument."""
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError) as error:
        raise type(error)(
            f"rng must be None, a non-negative integer or a numpy Generator, got {rng!r}"
        ) from None
