"""Opening a file, unpacking it, and telling its format by its first bytes."""

import bz2
import contextlib
import gzip
import io
import lzma
import os
import re
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any

from ..._core.support import memory
from ..table import Request, Table
from ..text import delimited
from . import data_frames, map_features, workbooks

MAX_BYTES = 1_000_000_000
_PACKED: dict[bytes, Any] = {b"\x1f\x8b": gzip, b"BZh": bz2, b"\xfd7zXZ": lzma}
_SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
_ACCOMPANYING = ("readme", "licen")  # How the names of an archive's other files start.
_DAMAGE = (OSError, EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, RuntimeError)


def read(source: Any, request: Request) -> Table:
    """The wanted columns of a path or an open file."""
    if not isinstance(source, str | os.PathLike):
        if isinstance(source.read(0), str):
            request = request._replace(encoding="utf-8")
        return _read("the file", _loaded("the file", source), request)
    path = Path(source).expanduser()
    _require_small(path.name, path.stat().st_size)
    if path.suffix.lower() in _SHAPEFILE_PARTS and _sibling(path, ".shp").exists():
        return _shapefile(_sibling(path, ".shp"), request)
    with path.open("rb") as opened:
        if path.is_file() and opened.peek(16).startswith(b"SQLite format 3"):
            return map_features.read_layer(path.name, path, request)
        # A pipe can be read only once.
        return _read(path.name, opened if path.is_file() else _loaded(path.name, opened), request)


def _require_small(name: str, size: int, limit: int | None = None) -> None:
    """Refuse what is larger than `limit`, by default that of any file."""
    limit = limit or MAX_BYTES
    if size > limit:
        amount = f"{limit / 10**9:g} GB" if limit >= 10**9 else f"{limit / 10**6:g} MB"
        raise ValueError(
            f"{name} is larger than the limit of {amount}; load the columns yourself and pass a "
            "data frame"
        )


def _loaded(name: str, stream: Any) -> io.BytesIO:
    """The rest of a stream in memory. Text is encoded as UTF-8."""
    file = io.BytesIO()
    while part := stream.read(1 << 24):
        file.write(part.encode(errors="replace") if isinstance(part, str) else part)
        _require_small(name, file.tell())
        memory.require(name, file.tell(), "read a part of it")
    return file


def _read(name: str, file: IO[bytes], request: Request, depth: int = 0) -> Table:
    """The wanted columns of a seekable file, which was found inside `depth` archives."""
    size = file.seek(0, os.SEEK_END)
    file.seek(0)
    head = file.read(4096)
    file.seek(0)
    if depth > 2:
        raise ValueError(f"{name} is an archive within archives; unpack it first")
    for magic, module in _PACKED.items():
        if head.startswith(magic):
            with _undamaged(name), module.open(file) as packed:
                file = _loaded(f"{name}, unpacked,", packed)
            return _read(name, file, request, depth + 1)
    if head.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return _archive(name, file, request, depth)
    if head.startswith(b"\xd0\xcf\x11\xe0"):  # xls
        return workbooks.read(name, file, request)
    if head.startswith(b"PAR1"):
        return data_frames.read_parquet(name, file, request, _require_small)
    if head.startswith(b"SQLite format 3"):
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "file.gpkg").write_bytes(file.read())
            return map_features.read_layer(name, Path(folder, "file.gpkg"), request)
    if head.startswith(b"\0\0\x27\x0a"):
        raise ValueError(f"{name} is one part of a shapefile; pass the path of its .shp file")
    if head.startswith(b"%PDF") or head[257:262] == b"ustar":
        raise ValueError(f"{name} is a {'PDF' if b'%PDF' in head else 'tar archive'}, not a table")
    if map_features.is_json(head):
        _require_small(name, size, map_features.MAX_JSON_BYTES)
        memory.require(name, 10 * size, "save it as a GeoPackage or CSV")
        return map_features.read_json(name, file.read(), request)
    return delimited.read(name, file, request)


@contextlib.contextmanager
def _undamaged(name: str) -> Iterator[None]:
    try:
        yield
    except _DAMAGE:
        raise ValueError(f"{name} is damaged, cut short or encrypted") from None


def _archive(name: str, file: IO[bytes], request: Request, depth: int) -> Table:
    """The wanted columns of a zip file, which is a workbook or holds a shapefile or one table."""
    with _undamaged(name):
        archive = zipfile.ZipFile(file)
        _require_small(f"{name}, unpacked,", sum(part.file_size for part in archive.infolist()))
        if {"[Content_Types].xml", "content.xml"} & set(archive.namelist()):
            return workbooks.read(name, file, request, archive)
    # Folders, hidden files and what macOS adds are passed over.
    members = [x for x in archive.namelist() if not re.search(r"/$|__MACOSX|(^|/)\.", x)]
    stems = [x[:-4] for x in members if x.lower().endswith(".shp")]
    if len(stems) == 1:
        with tempfile.TemporaryDirectory() as folder, _undamaged(name):
            for part in members:
                if part[:-4] == stems[0] and part.lower().endswith(_SHAPEFILE_PARTS):
                    Path(folder, "points" + part[-4:].lower()).write_bytes(archive.read(part))
            return map_features.read_layer(name, Path(folder, "points.shp"), request)
    tables = [x for x in members if not Path(x).name.lower().startswith(_ACCOMPANYING)]
    if len(tables) != 1:
        raise ValueError(
            f"{name} must hold one file, but holds {members[:10]}; unpack the one to read"
        )
    with _undamaged(name), archive.open(tables[0]) as packed:
        inner = _loaded(name, packed)
    return _read(name, inner, request, depth + 1)


def _sibling(path: Path, suffix: str) -> Path:
    return path.with_suffix(suffix.upper() if path.suffix.isupper() else suffix)


def _shapefile(path: Path, request: Request) -> Table:
    parts = [_sibling(path, suffix) for suffix in _SHAPEFILE_PARTS]
    absent = [part.name for part in parts[:3] if not part.exists()]
    if absent:
        raise ValueError(f"the shapefile {path.name} needs {' and '.join(absent)} beside it")
    _require_small(path.name, sum(part.stat().st_size for part in parts[:3]))
    return map_features.read_layer(path.name, path, request)
