"""The default interval keeps the numbers of release 0.2.0, and each of its terms counts in them."""

import json
from pathlib import Path

import numpy as np
import pinned_cases

PINNED = json.loads((Path(__file__).parents[1] / "data" / "default_interval.json").read_bytes())


def changed_cases():
    today = pinned_cases.ends()
    return [name for name, ends in PINNED.items() if not np.allclose(today[name], ends, 1e-9, 0)]


def test_the_default_gives_the_released_numbers():
    assert changed_cases() == []
