"""Tables whose columns have types already: pandas, Polars, Arrow and Parquet."""

import json
from collections.abc import Callable, Sequence
from typing import IO, Any

import numpy as np
import pandas as pd
import pyarrow as pa

from ..._core.geometry import units
from .. import column_names
from ..rows import remarks
from ..table import Column, Places, Request, Table, column_of, plain, require_few
from ..values import numeric_times

_LABEL_COLUMNS = 3  # The text columns in which a total's label is looked for.
_INDEX = "__index_level_0__"  # Where pandas stores an unnamed index.


def is_frame(source: Any) -> bool:
    """Whether `read` takes the source."""
    return isinstance(source, pd.DataFrame | pd.Series) or hasattr(source, "__arrow_c_stream__")


def read(source: Any, request: Request, name: str = "the data frame") -> Table:
    """The wanted columns. The levels of a pandas index count as columns."""
    if not isinstance(source, pd.DataFrame | pd.Series):
        table = pa.table(source)
        chosen = _chosen(name, table.schema, request)
        return _from_arrow(table.select(chosen), request)
    frame = source.to_frame() if isinstance(source, pd.Series) else source
    header = [_flat(label, request) for label in frame.columns]
    series: list[Any] = [frame.iloc[:, k] for k in range(frame.shape[1])]
    texts = [x for x in series if x.dtype.kind == "O" and x.dtype.name != "geometry"]
    for k, level in enumerate(frame.index.names):
        values = frame.index.get_level_values(k)
        level = _index_name(values, header, request) if level is None else level
        if level not in header and (values.name is not None or level in request.names):
            header.append(level)
            series.append(values.to_series())
    if not column_names.holds(header, ["geometry"]) and hasattr(frame, "active_geometry_name"):
        header.append("geometry")
        series.append(frame.geometry)
    if not column_names.holds(header, request.names):
        raise column_names.not_found(name, [header], request.names)
    places, tags = Places("row", frame.index), np.zeros(len(frame), np.uint8)
    columns = [
        _column(str(header[k]), places, series[k], j < request.typed)
        for j, k in enumerate(column_names.find(header, request.names))
    ]
    outer = frame.index.get_level_values(0)
    for labels in [*texts[:_LABEL_COLUMNS], *[outer] * (outer.dtype.kind == "O")]:
        if pd.api.types.infer_dtype(labels) in ("string", "mixed", "mixed-integer", "categorical"):
            tags |= remarks.summary_tags(_text(labels))
    return Table(columns, tags)


def _flat(label: Any, request: Request) -> Any:
    """A label of several levels goes by any one of them, or by all."""
    if not isinstance(label, tuple):
        return label
    options = [str(label), " ".join(map(str, label)).strip(), *label]
    return next((x for x in options if column_names.holds(request.names, [x])), options[1])


def _index_name(index: pd.Index, header: Sequence[Any], request: Request) -> str:
    """An unnamed index is "index". One of dates also answers to a name such as "date"."""
    absent = [name for name in request.names if not column_names.holds(header, [name])]
    dated = isinstance(index, pd.DatetimeIndex | pd.PeriodIndex)
    return next((name for name in absent if dated and numeric_times.named_as_time(name)), "index")


def _text(series: Any) -> pa.ChunkedArray:
    if isinstance(series.dtype, pd.StringDtype):
        text = pa.array(series).cast(pa.string())
        return text if isinstance(text, pa.ChunkedArray) else pa.chunked_array([text])
    cells = [None if gone else plain(x) for x, gone in zip(series, pd.isna(series), strict=True)]
    return pa.chunked_array([cells], pa.string())


def _column(name: str, places: Places, series: pd.Series, typed: bool) -> Column:
    if not typed or isinstance(series.dtype, pd.StringDtype):
        return Column(name, places, _text(series))
    if isinstance(series.dtype, pd.ArrowDtype):
        series = pa.array(series).to_pandas(date_as_object=False)
    if isinstance(series.dtype, pd.PeriodDtype):
        series = series.dt.to_timestamp()
    if series.dtype.kind == "M":
        instants = series.dt.tz_convert(None) if series.dt.tz else series
        return Column(name, places, values=units.days(instants.to_numpy()), kind="date")
    if series.dtype.kind == "m":
        return Column(name, places, values=(series / pd.Timedelta(days=1)).to_numpy(), kind="clock")
    if series.dtype.kind in "biuf":
        return Column(name, places, values=series.to_numpy(dtype=float, na_value=np.nan))
    cells = np.array(series, dtype=object)
    cells[series.isna()] = None
    first = next((cell for cell in cells if cell is not None), None)
    if series.dtype.name == "geometry" or hasattr(first, "geom_type") or _is_wkb(first):
        crs = getattr(series.array, "crs", None)
        return Column(name, places, values=cells, kind="shape", crs=crs)
    return column_of(name, places, cells.tolist())


def _is_wkb(cell: Any) -> bool:
    return isinstance(cell, bytes) and cell[:1] in (b"\0", b"\1")


def _chosen(name: str, schema: pa.Schema, request: Request) -> list[str]:
    """The stored names of the wanted columns, one for each."""
    header = list(schema.names)
    if _INDEX in header and not column_names.holds(header, request.names):
        dates = pd.DatetimeIndex([]) if pa.types.is_temporal(schema.field(_INDEX).type) else None
        header[header.index(_INDEX)] = _index_name(dates, header, request)
    if not column_names.holds(header, request.names):
        raise column_names.not_found(name, [header], request.names)
    return [schema.names[k] for k in column_names.find(header, request.names)]


def _from_arrow(table: pa.Table, request: Request) -> Table:
    """From one column for each wanted name."""
    places, columns = Places("row", pd.RangeIndex(len(table))), []
    shapes = json.loads((table.schema.metadata or {}).get(b"geo", "{}")).get("columns", {})
    for j, (name, cells) in enumerate(zip(table.column_names, table.columns, strict=True)):
        if j >= request.typed or "string" in str(cells.type):
            columns.append(Column(name, places, _labels(cells)))
            continue
        cells = (
            cells.cast(cells.type.storage_type) if hasattr(cells.type, "storage_type") else cells
        )
        series = cells.to_pandas(date_as_object=False)
        column = _column(request.names[j] if name == _INDEX else name, places, series, True)
        if name in shapes:
            crs = shapes[name].get("crs", "OGC:CRS84")
            column = Column(name, places, values=column.values, kind="shape", crs=crs)
        columns.append(column)
    return Table(columns, np.zeros(len(table), np.uint8))


def _labels(cells: pa.ChunkedArray) -> pa.ChunkedArray:
    if pa.types.is_dictionary(cells.type):
        return pa.chunked_array([[plain(x) for x in cells.to_pylist()]], pa.string())
    return cells.cast(pa.string())


def read_parquet(
    name: str, file: IO[bytes], request: Request, require_small: Callable[[int], None]
) -> Table:
    """The wanted columns of a Parquet file, whose unpacked size goes to `require_small`."""
    import pyarrow.parquet

    try:
        stored = pyarrow.parquet.ParquetFile(file)
        chosen, about = _chosen(name, stored.schema_arrow, request), stored.metadata
        require_few(about.num_rows, len(chosen))
        groups = [about.row_group(k) for k in range(about.num_row_groups)]
        parts = [group.column(k) for group in groups for k in range(group.num_columns)]
        require_small(sum(x.total_uncompressed_size for x in parts if x.path_in_schema in chosen))
        table = stored.read(list(dict.fromkeys(chosen)))
    except (pa.ArrowException, OSError):
        raise ValueError(f"{name} is a Parquet file that is damaged or cut short") from None
    return _from_arrow(table.select(chosen), request)
