"""The decorator that compiles a kernel: a plain loop over arrays."""

from collections.abc import Callable
from typing import Any

import numba

# Lets LLVM vectorise sums, and keeps infinities and NaN meaningful.
REORDER = {"reassoc", "contract", "nsz"}


def kernel(**options: Any) -> Callable[[Callable[..., Any]], Any]:
    """Compile on first call, without the GIL, and cache wherever a folder is writable."""

    def compile_lazily(function: Callable[..., Any]) -> Any:
        settings = {"nogil": True, "error_model": "numpy", **options}
        try:
            return numba.njit(cache=True, **settings)(function)
        except RuntimeError:
            return numba.njit(**settings)(function)

    return compile_lazily
