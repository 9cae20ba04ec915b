"""Housekeeping for the notebooks: parameters, saved outputs, style and Monte Carlo tolerances.

The mathematics stands in the notebooks' cells. See docs/compendium.md.
"""

from .._core.support.checks import choice
from .._drawing import panels, png
from .._report.shared.extras import fiji_earthquakes
from .._report.shared.typed_values import flag, listed
from ._conveniences import cube, for_each, in_processes, t_interval
from ._pictures import distance_plot, quantile_plot, transform_plot
from ._run import Checks, Run, begin, show
from ._tolerances import (
    Z,
    edge_bias,
    sampling_distance,
    sup_distance,
    transform_gap,
    transform_table,
    window_bias,
)

__all__ = [
    "Checks", "Run", "Z", "begin", "choice", "cube", "distance_plot", "edge_bias",
    "fiji_earthquakes", "flag", "for_each", "in_processes", "listed", "panels", "png",
    "quantile_plot", "sampling_distance", "show", "sup_distance", "t_interval", "transform_gap",
    "transform_plot", "transform_table", "window_bias",
]  # fmt: skip
