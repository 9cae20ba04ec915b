import re
from pathlib import Path

import matplotlib
import numpy as np
import pytest
from hypothesis import settings

matplotlib.use("Agg")
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture
def rng():
    return np.random.default_rng(20071)


@pytest.fixture(scope="session")
def root():
    return Path(__file__).parents[1]


@pytest.fixture
def losses(tmp_path, rng):
    """The file that the manual's examples read."""
    dates = np.datetime64("2020-01-01") + np.sort(rng.integers(1500, size=300))
    rows = [
        f"{date},{1 + loss:.3f},Paid\n"
        for date, loss in zip(dates, rng.pareto(1.8, 300), strict=True)
    ]
    (tmp_path / "losses.csv").write_text("".join(["Date,Loss,Status\n", *rows]))
    return tmp_path / "losses.csv"


@pytest.fixture
def examples():
    """Gives the Python code on a page of the manual."""
    return lambda page: "\n".join(re.findall(r"```python\n(.*?)```", page.read_text("utf-8"), re.S))


@pytest.fixture
def cluster_options():
    """Two worker processes, with every port on loopback."""
    return dict(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    )
