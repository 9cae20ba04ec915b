"""`coverage_study` for any field, and `replicate_tables` for the paper's."""

import functools
import itertools
import os
from collections.abc import Iterable
from importlib import resources
from typing import Any

import numpy as np
import pandas as pd

from ..._intervals.methods import METHODS
from ..fields.field import Simulator, StableField, expected_points, require_simulator
from ..geometry.windows import Box, Window
from ..subsampling.blocks import block_ratio_argument, known_alpha_argument
from ..support import checks
from ..support.checks import Seed
from .experiment import PAPER_METHODS, Experiment
from .running import Coverages, coverages

ALPHAS = (1.1, 1.2, 1.3, 1.4, 1.5, 1.6, 1.7, 1.8, 1.9)
RATIOS = (0.1, 0.2, 0.3, 0.4)
LEVELS = (0.9, 0.95, 0.99)
REGIONS = {"square": Box([0, 0], [10, 10]), "rectangular": Box([0, 0], [5, 20])}
KEYS = ["region", "level", "alpha", "method", "c"]


def coverage_study(
    field: StableField,
    window: Window,
    *,
    intensity: float = 1.0,
    methods: Iterable[str] = PAPER_METHODS,
    block_ratios: Iterable[float | None] | None = RATIOS,
    levels: Iterable[float] = LEVELS,
    replicates: int = 1000,
    simulator: Simulator = "lattice",
    executor: Any = None,
    checkpoint: str | os.PathLike[str] | None = None,
    rng: Seed = None,
) -> pd.DataFrame:
    """How often the two-sided intervals of `mean_interval` cover `field.mean`.

    Parameters
    ----------
    field : StableField
    window : Box, Ball or Polygon
    intensity : float
        Poisson points to a unit of volume.
    methods : sequence of str
        Any of the methods of `mean_interval`. "known-alpha" is given the field's α.
    block_ratios : sequence of float or None
        The paper's c, for the methods with blocks. None chooses it from each pattern.
    levels : sequence of float
        Confidence levels, in (0, 1).
    replicates : int
        The number of patterns. Every interval is tried on the same ones.
    simulator : {"lattice", "series"}
        As in `StableField`.
    executor : concurrent.futures.Executor or dask.distributed.Client, optional
        By default, a thread for each core. It does not change the result.
    checkpoint : path, optional
        A folder that keeps finished chunks, so that the same call resumes the study.
    rng : int or numpy.random.Generator, optional

    Returns
    -------
    pandas.DataFrame
        The columns are method, block_ratio, level, coverage and standard_error. The block ratio is
        NaN where it was chosen from each pattern, and for the methods without blocks. If "auto"
        was tried, ``attrs["auto_revision"]`` says which revision of it made the counts. A
        checkpoint keeps the revision with which it was begun, and warns if that is not today's.

    Notes
    -----
    This is the experiment of §5.2 for any field and window. A pattern with fewer than four points,
    or with constant marks, counts as a miss, and a warning gives their number.

    Examples
    --------
    >>> import smpp
    >>> field, window = smpp.StableField(1.5), smpp.Box([0, 0], [10, 10])
    >>> smpp.coverage_study(field, window, methods=["auto"], replicates=20, rng=1).shape
    (3, 5)
    """
    checks.instance("field", field, StableField, "a StableField")
    expected_points(field, window, intensity)
    require_simulator(field, simulator)
    experiment = Experiment(
        field,
        window,
        float(intensity),
        checks.several("methods", methods, lambda name: checks.choice("methods", name, METHODS)),
        checks.several(
            "block_ratios",
            block_ratios,
            lambda c: None if c is None else block_ratio_argument(c, "block_ratios"),
        ),
        checks.several("levels", levels, lambda level: checks.number("levels", level, 0, 1)),
        simulator,
    )
    if "known-alpha" in experiment.methods:
        known_alpha_argument(field.alpha)
    coverage = coverages([experiment], replicates, executor, checkpoint, rng)
    rows = [(m, c or np.nan, level) for m, c in experiment.intervals for level in experiment.levels]
    return _table(rows, ["method", "block_ratio", "level"], coverage, replicates)


def replicate_tables(
    *,
    alphas: Iterable[float] = ALPHAS,
    replicates: int = 1000,
    simulator: Simulator = "series",
    executor: Any = None,
    checkpoint: str | os.PathLike[str] | None = None,
    rng: Seed = None,
) -> pd.DataFrame:
    """The paper's Tables 1–6, with a row for each cell, beside the published coverage.

    Parameters
    ----------
    alphas : sequence of float
        Indices of stability, above 1. With one seed, each gives the same rows whatever the others.
    replicates : int
        The number of patterns for each α and region. The paper has 1000.
    simulator : {"series", "lattice"}
        "series" is the paper's recipe (§5.1), and "lattice" is faithful to its model.
    executor, checkpoint, rng
        As in `coverage_study`.

    Returns
    -------
    pandas.DataFrame
        The columns are region, level, alpha, method (1 or 2), c, coverage, standard_error and
        published, which is NaN for an α that the paper does not try.

    Notes
    -----
    The estimator (15) is computed exactly, where the paper samples 10,000 blocks.

    Examples
    --------
    >>> import smpp
    >>> smpp.replicate_tables(alphas=[1.5], replicates=50, rng=1).shape
    (48, 8)
    """
    # Rounding lets the values of np.arange(1.1, 2, 0.1) find their published cells.
    alphas = checks.several("alphas", alphas, lambda a: round(known_alpha_argument(a), 12))
    experiments, rows = [], []
    for (number, region), alpha in itertools.product(enumerate(REGIONS), alphas):
        field, key = StableField(alpha), (number, round(alpha * 1e9))
        require_simulator(field, simulator)
        options = (1.0, PAPER_METHODS, RATIOS, LEVELS, simulator, key)
        experiments.append(Experiment(field, REGIONS[region], *options))
        cells = itertools.product((1, 2), RATIOS, LEVELS)
        rows += [(region, level, alpha, method, c) for method, c, level in cells]
    coverage = coverages(experiments, replicates, executor, checkpoint, rng)
    table = _table(rows, KEYS, coverage, replicates).merge(_published(), how="left", on=KEYS)
    return table.sort_values(KEYS, ascending=[False, True, True, True, True], ignore_index=True)


def _table(rows: list[Any], keys: list[str], found: Coverages, replicates: int) -> pd.DataFrame:
    coverage = found.shares.ravel()
    errors = np.sqrt(coverage * (1 - coverage) / replicates)
    table = pd.DataFrame(rows, columns=keys).assign(coverage=coverage, standard_error=errors)
    if found.auto_revision:
        table.attrs["auto_revision"] = found.auto_revision
    return table


@functools.cache
def _published() -> pd.DataFrame:
    with (resources.files("smpp") / "data" / "published_coverage.csv").open() as file:
        table = pd.read_csv(file)
    return table.drop(columns="table").rename(columns={"coverage": "published"})
