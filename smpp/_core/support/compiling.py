"""The decorators that compile a kernel, which is a plain loop over arrays, and its parts.

The cache and three options rest on private parts of numba. They only save time, so each is left
out if this numba lacks what it needs.
"""

import contextlib
from collections.abc import Callable
from typing import Any

import numba
from numba.extending import register_jitable

# A value for `fastmath` that lets the compiler reorder sums, and so vectorise them. Unlike
# `fastmath=True`, it keeps infinities and NaN meaningful.
REORDER = {"reassoc", "contract", "nsz"}


def kernel(*, allocates: bool = True, **options: Any) -> Callable[[Callable[..., Any]], Any]:
    """Compile on first call, without the GIL, and keep the result for later processes.

    A kernel that makes no array of its own says `allocates=False`. It then counts no references,
    so it compiles and runs faster.
    """

    def compile_lazily(function: Callable[..., Any]) -> Any:
        dispatcher = numba.njit(nogil=True, **_options(_nrt=allocates), **options)(function)
        with contextlib.suppress(Exception):  # The sources may be missing, too.
            from . import caching

            caching.attach(dispatcher, function)
        return dispatcher

    return compile_lazily


def inlined(function: Callable[..., Any]) -> Any:
    """A part of a kernel that allocates nothing. It is compiled once, then copied into callers."""
    return register_jitable(**_options(forceinline=True, _nrt=False))(function)


def plain_or_compiled(function: Callable[..., Any]) -> Any:
    """A function that is plain Python when Python calls it, and compiled when a kernel does."""
    return register_jitable(**_options())(function)


def worker_count() -> int:
    """How many threads or processes share some work: one for each core, or NUMBA_NUM_THREADS."""
    return int(numba.config.NUMBA_NUM_THREADS)  # type: ignore[attr-defined]


def _options(**private: bool) -> dict[str, Any]:
    """Division by zero as in NumPy, and those of the `private` options that this numba knows."""
    private["no_cfunc_wrapper"] = True
    try:
        from numba.core.cpu import CPUTargetOptions
    except ImportError:
        return {"error_model": "numpy"}
    known = {name: value for name, value in private.items() if hasattr(CPUTargetOptions, name)}
    return {"error_model": "numpy", **known}
