"""One run of a notebook: its parameters, its figures and tables, and its closing checks.

docs/compendium.md gives the rules for a check's verdict.
"""

import ast
import difflib
import math
from collections.abc import Collection
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from .._core import checks
from .._drawing import WIDTH, png
from .._report.shared.extras import load, show_html
from .._report.shared.outputs import Outputs, as_json

_COMMON = {
    "beta": checks.skewness,
    "seed": lambda value: checks.count("seed", value, low=0, high=2**128),
    "replicates": lambda value: checks.count("replicates", value, low=10, high=10**7),
}
_NUMBERS = ["claim's distance", "rival's distance", "allowed"]
_COLUMNS = ["claim", "rival", *_NUMBERS, "rival rejected", "verdict"]
# Two distribution functions are never more than 1 apart, so a larger allowance says too little.
_CDF_CEILING = 0.2


class Run:
    """Checks a notebook's parameters, shows its results, and saves them in any `output_dir`."""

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


class Checks:
    """A notebook's closing table of claims and rivals. If `decisive`, no row may be undecided."""

    def __init__(self, run: Run, decisive: bool = True) -> None:
        self._run, self._decisive = run, decisive
        self._rows: dict[tuple[str, str], tuple[float, float, float, bool, str]] = {}

    def add(
        self,
        claim: str,
        rival: str,
        distance: float,
        rival_distance: float,
        allowed: float,
        ceiling: float = math.inf,
    ) -> None:
        """Keep a row, which has "passed" if `distance` ≤ `allowed` < `rival_distance`."""
        too_loose = allowed > ceiling
        if not too_loose and not distance <= allowed:
            raise AssertionError(f"the claim fails: {claim} ({distance:.3g} > {allowed:.3g})")
        rejected = bool(rival_distance > allowed and not too_loose)
        if self._decisive and not rejected:
            reason = f"more than {ceiling:g}" if too_loose else f"it is {rival_distance:.3g} away"
            raise AssertionError(f"the rival passes: {rival} ({allowed:.3g} is allowed; {reason})")
        numbers = float(distance), float(rival_distance), float(allowed)
        self._rows[claim, rival] = *numbers, rejected, "passed" if rejected else "undecided"

    def add_cdf(
        self, claim: str, rival: str, distance: float, rival_distance: float, allowed: float
    ) -> None:
        """`add` for gaps between distribution functions: undecided if it allows over 0.2."""
        self.add(claim, rival, distance, rival_distance, allowed, _CDF_CEILING)

    @property
    def table(self) -> pd.DataFrame:
        """One row for each claim and rival."""
        return pd.DataFrame([(*key, *row) for key, row in self._rows.items()], columns=_COLUMNS)

    def show(self) -> None:
        """Display the table, and save it."""
        table = self._run.table("checks", self.table).drop(columns="rival rejected")
        show(table.assign(**{name: table[name].map(_readable) for name in _NUMBERS}))


def _readable(number: float) -> str:
    """Three decimals, unless they would hide a number that is not 0."""
    return f"{number:.0e}" if 0 < abs(number) < 5e-4 else f"{number:.3f}"
