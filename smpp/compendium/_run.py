"""One run of a notebook: its parameters, and the figures and tables that it makes."""

import ast
import difflib
from collections.abc import Collection
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from .._core import checks
from .._report.shared.extras import load, show_html
from .._report.shared.outputs import Outputs, as_json
from .._report.shared.style import WIDTH, png

_COMMON = {
    "beta": checks.skewness,
    "seed": lambda value: checks.count("seed", value, low=0, high=2**128),
    "replicates": lambda value: checks.count("replicates", value, low=10, high=10**7),
}


class Run:
    """Checks a notebook's parameters and shows its results; with an `output_dir`, saves them too.

    The files' names begin with `notebook`, and `<notebook>.run.json` records how they were made.
    """

    def __init__(self, notebook: str, output_dir: Any, **parameters: Any) -> None:
        shell = load("IPython").get_ipython()
        cells = shell.user_ns["In"] if shell else []
        _validate({**parameters, "output_dir": output_dir}, cells)
        self._notebook = notebook
        self._outputs = Outputs(notebook, output_dir, parameters)
        self._numbers: dict[str, Any] = {}

    def figure(self, name: str, figure: Figure) -> None:
        """Show a figure."""
        content = png(figure)
        self._outputs.save(f"{name}.png", content)
        description = f"Figure: {self._notebook}, {name}"
        display = load("IPython.display")
        display.display(display.Image(content, width=round(95 * WIDTH), alt=description))

    def table(self, name: str, table: pd.DataFrame) -> pd.DataFrame:
        """Keep a table, and return it."""
        self._outputs.table(name, table)
        return table

    def numbers(self, **values: Any) -> None:
        """Keep single numbers for the report."""
        self._numbers |= {name: float(f"{value:.6g}") for name, value in values.items()}
        self._outputs.save("numbers.json", as_json(self._numbers))


def begin(notebook: str, output_dir: Any, **parameters: Any) -> tuple[Run, np.random.Generator]:
    """A notebook's `Run`, and a generator seeded with its parameter `seed`, or else with 0.

    A parameter that papermill injects and that is not among `parameters` is refused.
    """
    return Run(notebook, output_dir, **parameters), np.random.default_rng(parameters.get("seed", 0))


def show(table: pd.DataFrame, digits: int = 3) -> None:
    """Display a whole table to `digits` decimal places, without its row numbers."""
    text = table.to_html(index=False, float_format=f"{{:.{digits}f}}".format, na_rep="", border=0)
    show_html(" ".join(text.split()), table.round(digits).to_string(index=False))


def _validate(parameters: dict[str, Any], cells: Collection[str]) -> None:
    """Check the usual parameters, and refuse an unknown one in the cell that papermill injects."""
    for cell in cells:
        if cell.startswith("# Parameters\n"):
            for node in ast.walk(ast.parse(cell)):
                if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
                    _require_known(node.id, parameters)
    for name, value in parameters.items():
        if name in _COMMON:
            _COMMON[name](value)


def _require_known(name: str, known: Collection[str]) -> None:
    if name not in known:
        near = difflib.get_close_matches(name, known, 1)
        guess = f" (did you mean {near[0]!r}?)" if near else ""
        raise ValueError(
            f"unknown parameter {name!r}{guess}; this notebook takes {', '.join(known)}"
        )
