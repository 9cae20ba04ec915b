"""How much more memory this process can have."""

import contextlib
import math
import os
import sys
from pathlib import Path

_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")
_NEGLIGIBLE = 100e6


def available() -> float:
    """The bytes left under the machine's memory, a container's limit and `ulimit -v` or `-d`.

    Other processes are not counted, so the answer is steady. Windows gives infinity.
    """
    if sys.platform == "win32":
        return math.inf
    import resource

    page = os.sysconf("SC_PAGE_SIZE")
    mapped = resident = data = 0
    with contextlib.suppress(OSError):
        pages = Path("/proc/self/statm").read_text().split()
        mapped, resident, data = (page * int(pages[k]) for k in (0, 1, 5))
    room = [page * os.sysconf("SC_PHYS_PAGES") - resident]
    for path in _CONTAINER_LIMITS:
        with contextlib.suppress(OSError, ValueError):
            room.append(int(Path(path).read_text()) - resident)
    for kind, used in ((resource.RLIMIT_AS, mapped), (resource.RLIMIT_DATA, data)):
        limit = resource.getrlimit(kind)[0]
        if limit != resource.RLIM_INFINITY:
            room.append(limit - used)
    return max(min(room), 0)


def require(what: str, needed: float, remedy: str) -> None:
    """Refuse, before anything is allocated, work that needs more bytes than are available."""
    if needed <= _NEGLIGIBLE:
        return
    room = available()
    if needed > room:
        raise ValueError(
            f"{what} is too large for memory: it needs about {needed / 1e9:.2g} GB, and this "
            f"process can have {room / 1e9:.2g} GB more; {remedy}"
        )
