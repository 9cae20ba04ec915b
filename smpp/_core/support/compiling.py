"""The decorators that compile a kernel, which is a plain loop over arrays, and its parts."""

import contextlib
from collections.abc import Callable
from typing import Any

import numba
from numba.extending import register_jitable

from .caching import KernelCache

# Lets LLVM vectorise sums, and keeps infinities and NaN meaningful.
REORDER = {"reassoc", "contract", "nsz"}
_COMMON = {"error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(*, allocates: bool = True, **options: Any) -> Callable[[Callable[..., Any]], Any]:
    """Compile on first call, without the GIL, and keep the result for later processes.

    A kernel that makes no array of its own says `allocates=False`. It then counts no references,
    so it compiles and runs faster.
    """

    def compile_lazily(function: Callable[..., Any]) -> Any:
        dispatcher = numba.njit(**{"nogil": True, "_nrt": allocates, **_COMMON, **options})(
            function
        )
        with contextlib.suppress(OSError):  # Without its sources, a kernel is not cached.
            dispatcher._cache = KernelCache(function)  # noqa: SLF001 (numba has no public way)
        return dispatcher

    return compile_lazily


def step(function: Callable[..., Any]) -> Any:
    """A part of a kernel that allocates nothing. It is compiled once, then inlined."""
    return register_jitable(forceinline=True, _nrt=False, **_COMMON)(function)


def either(function: Callable[..., Any]) -> Any:
    """A function that is plain Python when Python calls it, and compiled when a kernel does."""
    return register_jitable(**_COMMON)(function)
