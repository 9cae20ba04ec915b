"""The wanted columns of a data frame."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from . import columns
from .columns import Column, Table


def read(frame: pd.DataFrame, wanted: Sequence[str]) -> Table:
    """Named index levels count as columns, and a column of shapely points becomes two."""
    levels = [name for name in frame.index.names if name is not None and name not in frame.columns]
    header = [*frame.columns, *levels]
    positions = columns.find(header, wanted)
    if positions is None:
        raise columns.not_found("the data frame", [header], wanted)
    found = []
    for k in positions:
        inner = k < frame.shape[1]
        series = frame.iloc[:, k] if inner else frame.index.get_level_values(header[k]).to_series()
        parts = _coordinates(series) if series.dtype.name == "geometry" else {header[k]: series}
        found += [Column(str(name), _cells(x), frame.index, "row") for name, x in parts.items()]
    return Table(found)


def _cells(series: pd.Series) -> np.ndarray | list:
    if isinstance(series.dtype, pd.PeriodDtype):
        series = series.dt.to_timestamp()
    if series.dtype.kind == "M":
        return pd.to_datetime(series, utc=True).dt.tz_localize(None).to_numpy()
    if series.dtype.kind == "m":
        return (series / pd.Timedelta(days=1)).to_numpy()
    if series.dtype.kind in "biuf":
        return series.to_numpy(dtype=float, na_value=np.nan)
    return [
        None if gone else columns.tidy(x) for x, gone in zip(series, series.isna(), strict=True)
    ]


def _coordinates(series: pd.Series) -> dict[str, pd.Series]:
    import shapely

    shapes = np.where(shapely.is_empty(series.to_numpy()), None, series.to_numpy())
    if (others := np.flatnonzero(shapely.get_type_id(shapes) > 0)).size:
        raise ValueError(
            f"row {series.index[others[0]]}: the geometry is a {shapes[others[0]].geom_type}, but "
            "coords needs points; take centroids first"
        )
    crs = series.array.crs
    x, y = ("longitude", "latitude") if crs and crs.is_geographic else ("x", "y")
    axes = {x: shapely.get_x(shapes), y: shapely.get_y(shapes)}
    if len(shapes) and np.ptp(heights := shapely.get_z(shapes)) > 0:
        axes["z"] = heights
    return {name: pd.Series(values) for name, values in axes.items()}
