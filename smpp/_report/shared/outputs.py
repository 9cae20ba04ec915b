"""A folder of figures and tables, beside a record of how they were made."""

import json
import platform
import re
import sys
from importlib import metadata
from pathlib import Path
from typing import Any

import pandas as pd

from ..._core.support.files import write_atomically

FORMAT_VERSION = 1
_PACKAGES = ("stable-mpp", "matplotlib", "numba", "numpy", "pandas", "scipy", "shapely")
# What a spreadsheet takes for the start of a formula. A signed number is none.
_FORMULA = re.compile(r"(?![+-]?[\d.]+$)\s*[=+@-]")


class Outputs:
    """Saves files as `<prefix>_<name>`, and `<prefix>.run.json`. A folder of "" saves nothing."""

    def __init__(self, prefix: str, folder: Any, parameters: dict[str, Any]) -> None:
        self._prefix, self._parameters = prefix, parameters
        self._names: set[str] = set()
        self._folder = None if folder in ("", None) else Path(str(folder)).expanduser()
        if self._folder:
            if (self._folder / "manifest.json").exists():
                raise ValueError(
                    f"output_dir {folder!r} holds the committed figures, which only `make` "
                    "writes; choose another folder"
                )
            self._folder.mkdir(parents=True, exist_ok=True)

    def table(self, name: str, table: pd.DataFrame) -> None:
        """Save a table as CSV. An apostrophe keeps a label such as =1+1 from being computed."""
        safe = table.map(lambda x: f"'{x}" if isinstance(x, str) and _FORMULA.match(x) else x)
        text = safe.to_csv(index=False, float_format="%.6g", lineterminator="\n")
        self.save(f"{name}.csv", text.encode())

    def save(self, name: str, content: bytes) -> None:
        """Save a file, and bring the record up to date."""
        if self._folder is None:
            return
        write_atomically(self._folder / f"{self._prefix}_{name}", content)
        self._names.add(f"{self._prefix}_{name}")
        versions = {package: metadata.version(package) for package in _PACKAGES}
        record = {
            "format": "smpp-run",
            "version": FORMAT_VERSION,
            "parameters": self._parameters,
            "packages": {"python": platform.python_version(), **versions},
            "modules": sorted(x for x in list(sys.modules) if x.split(".")[0] == "smpp"),
            "outputs": sorted(self._names),
        }
        write_atomically(self._folder / f"{self._prefix}.run.json", as_json(record))


def as_json(content: Any) -> bytes:
    """The bytes of a JSON file."""
    return (json.dumps(content, indent=1, default=str) + "\n").encode()
