"""How many threads or processes share a piece of work."""

import numba


def worker_count() -> int:
    """One for each core, or NUMBA_NUM_THREADS."""
    return int(numba.config.NUMBA_NUM_THREADS)  # type: ignore[attr-defined]
