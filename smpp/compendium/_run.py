"""One run of a notebook: its parameters, and the figures and tables that it makes."""

import json
import platform
import sys
from importlib import metadata
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from .._core.support.files import write_atomically
from .._report.extras import load
from .._report.style import WIDTH, png
from .._report.typed_values import validate

FORMAT_VERSION = 1
_PACKAGES = ("stable-mpp", "matplotlib", "numba", "numpy", "pandas", "scipy", "shapely")


class Run:
    """Checks a notebook's parameters and shows its results; with an `output_dir`, saves them too.

    Parameters
    ----------
    notebook, output_dir, **parameters
        As in `begin`.

    Notes
    -----
    Beside the results it keeps `<notebook>.run.json`, the record of how they were made.

    Examples
    --------
    >>> Run("fields", "", seed=1).numbers(corner=0.04)
    """

    def __init__(self, notebook: str, output_dir: Any, **parameters: Any) -> None:
        shell = load("IPython").get_ipython()
        cells = shell.user_ns["In"] if shell else []
        validate({**parameters, "output_dir": output_dir}, cells)
        self._notebook, self._parameters = notebook, parameters
        self._outputs: list[str] = []
        self._numbers: dict[str, Any] = {}
        self._folder = None if output_dir in ("", None) else Path(str(output_dir)).expanduser()
        if self._folder:
            if (self._folder / "manifest.json").exists():
                raise ValueError(
                    f"output_dir {output_dir!r} holds the committed figures, which only `make` "
                    "writes; choose another folder"
                )
            self._folder.mkdir(parents=True, exist_ok=True)

    def figure(self, name: str, figure: Figure) -> None:
        """Show a figure."""
        content = png(figure)
        self._save(f"{name}.png", content)
        description = f"Figure: {self._notebook}, {name}"
        display = load("IPython.display")
        display.display(display.Image(content, width=round(95 * WIDTH), alt=description))

    def table(self, name: str, table: pd.DataFrame) -> pd.DataFrame:
        """Keep a table, and return it."""
        text = table.to_csv(index=False, float_format="%.6g", lineterminator="\n")
        self._save(f"{name}.csv", text.encode())
        return table

    def numbers(self, **values: Any) -> None:
        """Keep single numbers for the report."""
        self._numbers |= {name: float(f"{value:.6g}") for name, value in values.items()}
        self._save("numbers.json", _json(self._numbers))

    def _save(self, suffix: str, content: bytes) -> None:
        if self._folder is None:
            return
        name = f"{self._notebook}_{suffix}"
        write_atomically(self._folder / name, content)
        self._outputs = sorted({*self._outputs, name})
        versions = {package: metadata.version(package) for package in _PACKAGES}
        record = {
            "format": "smpp-run",
            "version": FORMAT_VERSION,
            "parameters": self._parameters,
            "packages": {"python": platform.python_version(), **versions},
            "modules": sorted(name for name in list(sys.modules) if name.split(".")[0] == "smpp"),
            "outputs": self._outputs,
        }
        write_atomically(self._folder / f"{self._notebook}.run.json", _json(record))


def begin(notebook: str, output_dir: Any, **parameters: Any) -> tuple[Run, np.random.Generator]:
    """A notebook's opening: check its parameters, and seed its generator.

    Parameters
    ----------
    notebook
        The prefix of the saved files.
    output_dir
        The folder for them; "" saves nothing.
    **parameters
        All the notebook's other parameters. One that papermill injects and that is not among
        them is refused. `beta`, `seed` and `replicates` are checked for range.

    Returns
    -------
    run : Run
    rng : numpy.random.Generator
        Seeded with the parameter `seed`, or with 0 if there is none.

    Examples
    --------
    >>> run, rng = begin("fields", "", seed=1, replicates=100)
    """
    return Run(notebook, output_dir, **parameters), np.random.default_rng(parameters.get("seed", 0))


def _json(content: Any) -> bytes:
    return (json.dumps(content, indent=1, default=str) + "\n").encode()


def show(table: pd.DataFrame, digits: int = 3) -> None:
    """Display a whole table, without its row numbers.

    Parameters
    ----------
    table : pandas.DataFrame
    digits : int
        Decimal places.

    Examples
    --------
    >>> show(pd.DataFrame({"coverage": [0.9512]}), digits=2)  # doctest: +ELLIPSIS
    {...0.95...}
    """
    text = table.to_html(index=False, float_format=f"{{:.{digits}f}}".format, na_rep="", border=0)
    plain = table.round(digits).to_string(index=False)
    html = f'<div class="tex2jax_ignore mathjax_ignore">{" ".join(text.split())}</div>'
    load("IPython.display").display({"text/html": html, "text/plain": plain}, raw=True)
