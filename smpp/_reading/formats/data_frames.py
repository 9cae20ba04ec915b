"""Tables whose columns have types already: pandas, Polars, Arrow and Parquet.

The others are wrapped as pandas frames, without a copy, so that all are read in one way.
"""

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
_INDEX = "__index_level_0__"  # The column in which pandas stores an unnamed index.


def is_frame(source: Any) -> bool:
    """Whether `read` takes the source."""
    return isinstance(source, pd.DataFrame | pd.Series) or hasattr(source, "__arrow_c_stream__")


def read(source: Any, request: Request, name: str = "the data frame", crs: Any = None) -> Table:
    """The wanted columns. `crs` is that of any geometries that do not carry their own."""
    frame, systems = _as_pandas(source)
    header, series = _named_series(frame, request)
    if request.header_only:
        return Table.of_header(header)
    if not column_names.holds(header, request.names):
        raise column_names.not_found(name, [header], request.names)
    places, tags = Places("row", frame.index), np.zeros(len(frame), np.uint8)
    columns = [
        _column(header[k], places, series[k], j < request.typed, systems.get(header[k], crs))
        for j, k in enumerate(column_names.find(header, request.names))
    ]
    texts = [x for _, x in frame.items() if x.dtype.name in ("object", "category", "str", "string")]
    for labels in [*texts[:_LABEL_COLUMNS], frame.index.get_level_values(0)]:
        if pd.api.types.infer_dtype(labels) in ("string", "mixed", "mixed-integer", "categorical"):
            tags |= remarks.summary_tags(_text(labels))
    return Table(columns, tags)


def _as_pandas(source: Any) -> tuple[pd.DataFrame, dict[str, Any]]:
    """The source as a frame, and the CRS of each column that GeoParquet says is a geometry."""
    if isinstance(source, pd.DataFrame | pd.Series):
        return source.to_frame() if isinstance(source, pd.Series) else source, {}
    table = pa.table(source)
    frame = pd.DataFrame(dict(enumerate(map(_wrapped, table.columns))), copy=False)
    frame.columns = table.column_names
    if _INDEX in frame:
        frame = frame.set_index(_INDEX).rename_axis(None)
    shapes = json.loads((table.schema.metadata or {}).get(b"geo", "{}")).get("columns", {})
    return frame, {name: about.get("crs", "OGC:CRS84") for name, about in shapes.items()}


def _wrapped(cells: pa.ChunkedArray) -> Any:
    """An Arrow column for pandas, which knows neither extension types nor Polars' views."""
    kind = getattr(cells.type, "storage_type", cells.type)
    known = {pa.string_view(): pa.large_string(), pa.binary_view(): pa.large_binary()}
    return pd.arrays.ArrowExtensionArray(cells.cast(known.get(kind, kind)))


def _named_series(frame: pd.DataFrame, request: Request) -> tuple[list[str], list[pd.Series]]:
    """The names and the contents of the columns. The levels of the index count as columns."""
    header = [str(_one_level(label, request)) for label in frame.columns]
    series = [column for _, column in frame.items()]
    for k, level in enumerate(frame.index.names):
        values = frame.index.get_level_values(k)
        name = _index_name(values, header, request) if level is None else str(level)
        if name not in header and (level is not None or name in request.names):
            header.append(name)
            series.append(values.to_series())
    if not column_names.holds(header, ["geometry"]) and hasattr(frame, "active_geometry_name"):
        header.append("geometry")
        series.append(frame.geometry)
    return header, series


def _one_level(label: Any, request: Request) -> Any:
    """A column's label. One of several levels answers to any of them, or to all together."""
    if not isinstance(label, tuple):
        return label
    options = [str(label), " ".join(map(str, label)).strip(), *label]
    return next((x for x in options if column_names.holds(request.names, [x])), options[1])


def _index_name(index: pd.Index, header: Sequence[Any], request: Request) -> str:
    """An unnamed index is "index". One of dates also answers to a name such as "date"."""
    absent = [name for name in request.names if not column_names.holds(header, [name])]
    dated = index.dtype.kind == "M" or isinstance(index, pd.PeriodIndex)
    return next((name for name in absent if dated and numeric_times.named_as_time(name)), "index")


def _text(series: Any) -> pa.ChunkedArray:
    if series.dtype.kind == "U" or isinstance(series.dtype, pd.StringDtype):
        return pa.table([series.array], ["text"])[0].cast(pa.string())
    cells = [None if gone else plain(x) for x, gone in zip(series, pd.isna(series), strict=True)]
    return pa.chunked_array([cells], pa.string())


def _column(name: str, places: Places, series: pd.Series, typed: bool, crs: Any) -> Column:
    if not typed or series.dtype.kind == "U" or isinstance(series.dtype, pd.StringDtype):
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
    cells = np.where(series.isna(), np.array(None), np.asarray(series, dtype=object))
    first = next((cell for cell in cells if cell is not None), None)
    # A geometry in "well-known binary" starts with a byte that gives the order of the others.
    is_binary_shape = isinstance(first, bytes) and first[:1] in (b"\0", b"\1")
    if series.dtype.name == "geometry" or hasattr(first, "geom_type") or is_binary_shape:
        crs = getattr(series.array, "crs", crs)
        return Column(name, places, values=cells, kind="shape", crs=crs)
    return column_of(name, places, cells.tolist())


def read_parquet(
    name: str, file: IO[bytes], request: Request, require_small: Callable[[str, int], None]
) -> Table:
    """The wanted columns of a Parquet file, whose unpacked size goes to `require_small`."""
    import pyarrow.parquet

    try:
        stored = pyarrow.parquet.ParquetFile(file)
        schema, about = stored.schema_arrow, stored.metadata
        chosen = [x for x in schema.names if x == _INDEX or column_names.holds(request.names, [x])]
        # The names are checked before any row is read.
        without_rows = read(schema.empty_table(), request, name)
        if request.header_only:
            return without_rows
        require_few(about.num_rows, len(chosen))
        groups = [about.row_group(k) for k in range(about.num_row_groups)]
        parts = [group.column(k) for group in groups for k in range(group.num_columns)]
        size = sum(x.total_uncompressed_size for x in parts if x.path_in_schema in chosen)
        require_small(f"{name}, unpacked,", size)
        return read(stored.read(list(dict.fromkeys(chosen))), request, name)
    except (pa.ArrowException, OSError):
        raise ValueError(f"{name} is a Parquet file that is damaged or cut short") from None
