"""Arrow and Polars tables, and Parquet files. Each is read as a pandas frame, without a copy."""

import collections
import itertools
import json
from typing import IO, Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from .. import column_names
from ..table import Request, Table
from . import data_frames, size_limits

_INDEX = "__index_level_0__"  # The column in which pandas stores an unnamed index.
# Polars writes these types, which pandas does not know.
_VIEWS = {pa.string_view(): pa.large_string(), pa.binary_view(): pa.large_binary()}


def read(source: Any, request: Request, name: str = "the data frame") -> Table:
    """The wanted columns of anything that Arrow can make a table of."""
    frame, systems = _as_pandas(pa.table(source))
    return data_frames.read(frame, request, name, systems)


def read_parquet(name: str, file: IO[bytes], request: Request) -> Table:
    """The wanted columns of a Parquet file. Of the others, only short text is read."""
    from pyarrow import parquet

    try:
        about = parquet.read_metadata(file)
        groups = [about.row_group(k) for k in range(about.num_row_groups)]
        parts = [group.column(k) for group in groups for k in range(group.num_columns)]
        sizes = collections.Counter[str]()
        for part in parts:
            sizes[part.path_in_schema] += part.total_uncompressed_size
        # The sizes count each different text once, so it is kept once until it has been measured.
        texts = {x.path for x in about.schema if x.logical_type.type == "STRING"}
        prefixed = {x.path_in_schema for x in parts if "DELTA" in "".join(x.encodings)}
        stored = parquet.ParquetFile(file, metadata=about, read_dictionary=list(texts - prefixed))
        # The names are checked before any row is read.
        table = read(stored.schema_arrow.empty_table(), request, name)
        if request.header_only:
            return table
        names = dict.fromkeys(stored.schema_arrow.names)
        wanted = [x for x in names if column_names.holds([*request.names, _INDEX], [x])]
        size_limits.require_few(about.num_rows, len(wanted))
        size_limits.require_room(name, sum(sizes[x] for x in texts.intersection(wanted)))
        table = read(stored.read(wanted, use_threads=False), request, name)
        # A word such as "Total" may stand in any column of labels.
        for label in texts.intersection(names).difference(wanted):
            if sizes[label] < 200 * about.num_rows + 10_000:
                # Keeping each text once is slow if they all differ, and needless if all are short.
                quick = sizes[label] > 4 * about.num_rows and _is_short(stored, label)
                reader = parquet.ParquetFile(file, metadata=about) if quick else stored
                text = reader.read([label])[0]
                table.tags |= data_frames.text_tags(text.cast(_known_to_pandas(text.type)))
        return table
    except MemoryError:
        raise ValueError(f"{name} is too large for memory; read a part of it") from None
    except (pa.ArrowException, OSError):
        raise ValueError(f"{name} is a Parquet file that is damaged or cut short") from None


def _is_short(stored: Any, column: str) -> bool:
    """Whether all the texts that a column's cells may share are short."""
    # The first row of each group of rows brings the group's list of shared texts.
    starts = (stored.iter_batches(1, [k], [column]) for k in range(stored.num_row_groups))
    firsts = (row[0] for rows in starts for row in itertools.islice(rows, 1))
    lengths = (pc.binary_length(getattr(first, "dictionary", first)) for first in firsts)
    return not any(pc.any(pc.greater(x, 200)).as_py() for x in lengths)


def _as_pandas(table: pa.Table) -> tuple[pd.DataFrame, dict[str, Any]]:
    """The frame, and the CRS of each column that GeoParquet or GeoArrow declares a geometry."""
    shapes = json.loads((table.schema.metadata or {}).get(b"geo", "{}")).get("columns", {})
    systems = {name: about.get("crs", "OGC:CRS84") for name, about in shapes.items()}
    arrays = []
    for field, cells in zip(table.schema, table.columns, strict=True):
        extension, about = _extension(field)
        cells = cells.cast(_known_to_pandas(field.type))
        if extension.startswith("geoarrow"):
            systems.setdefault(field.name, about.get("crs"))
        if extension == "pandas.period":
            ordinals = np.asarray(cells.fill_null(pd.NaT.value))
            arrays.append(pd.PeriodIndex.from_ordinals(ordinals, freq=about["freq"]).array)
        elif field.name in systems and isinstance(cells.type, pa.StructType | pa.FixedSizeListType):
            arrays.append(_points(cells))
        else:
            arrays.append(pd.arrays.ArrowExtensionArray(cells))
    frame = pd.DataFrame(dict(enumerate(arrays)), copy=False).set_axis(table.column_names, axis=1)
    if _INDEX in frame:
        frame = frame.set_index(_INDEX).rename_axis(None)
    # Of an evenly spaced index, such as a run of years, pandas stores only the ends and the step.
    for run in (table.schema.pandas_metadata or {}).get("index_columns", []):
        if isinstance(run, dict):
            index = pd.RangeIndex(run["start"], run["stop"], run["step"], name=run["name"])
            if len(frame) in (0, len(index)):
                frame.index = index[: len(frame)]
    return frame, systems


def _extension(field: pa.Field) -> tuple[str, dict[str, Any]]:
    """The name and the parameters of a field's extension type, whether or not Arrow knows it."""
    stored = field.metadata or {}
    name = getattr(field.type, "extension_name", stored.get(b"ARROW:extension:name", b"").decode())
    about = stored.get(b"ARROW:extension:metadata")
    if isinstance(field.type, pa.ExtensionType):
        about = field.type.__arrow_ext_serialize__()
    return name, json.loads(about) if about and name.startswith(("geoarrow", "pandas")) else {}


def _known_to_pandas(kind: pa.DataType) -> pa.DataType:
    kind = getattr(kind, "storage_type", kind)
    if pa.types.is_dictionary(kind):
        return pa.dictionary(pa.int32(), _known_to_pandas(kind.value_type))
    return _VIEWS.get(kind, kind)


def _points(cells: pa.ChunkedArray) -> np.ndarray:
    """Points that are stored as their x, y and perhaps z, in a record or in a list."""
    import shapely

    if pa.types.is_struct(cells.type):
        axes = [pc.struct_field(cells, x.name) for x in cells.type if x.name != "m"]
    else:
        axes = [pc.list_element(cells, k) for k in range(min(cells.type.list_size, 3))]
    return shapely.points(np.column_stack(axes))
