"""Housekeeping for the notebooks: parameters, saved outputs, style and Monte Carlo tolerances.

The mathematics stands in the notebooks' cells. See docs/compendium.md.
"""

from .._core.support.checks import choice
from .._drawing import panels, png
from .._report.shared.extras import fiji_earthquakes
from .._report.shared.typed_values import flag, listed
from ._comparisons import (
    Z,
    distance_plot,
    edge_bias,
    quantile_plot,
    sampling_distance,
    sup_distance,
    transform_gap,
    transform_plot,
    transform_table,
    window_bias,
)
from ._conveniences import cube, for_each, in_processes, t_interval
from ._run import Checks, Run, begin, show

__all__ = [
    "Checks", "Run", "Z", "begin", "choice", "cube", "distance_plot", "edge_bias",
    "fiji_earthquakes", "flag", "for_each", "in_processes", "listed", "panels", "png",
    "quantile_plot", "sampling_distance", "show", "sup_distance", "t_interval", "transform_gap",
    "transform_plot", "transform_table", "window_bias",
]  # fmt: skip
