"""The arguments of `read_pattern`, checked once and then passed on together."""

import datetime
import numbers
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._core.support import checks
from .column_names import key
from .table import Request, plain
from .values.cell_text import NUMBER


@dataclass
class Options:
    """`read_pattern` describes these. `by` names a column of group labels."""

    coords: Any
    mark: str
    window: Any = None
    exposure: str | None = None
    where: Any = None
    outside: str = "error"
    missing: Any = "error"
    missing_codes: Any = ()
    dayfirst: bool | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    by: str | None = None

    def __post_init__(self) -> None:
        self.missing = checks.several("missing", self.missing, str)
        for remedy in self.missing:
            checks.choice("missing", remedy, ("error", "drop", "zero"))
        checks.choice("outside", self.outside, ("error", "drop"))
        if self.decimal is not None:
            checks.choice("decimal", self.decimal, (".", ","))
        if self.dayfirst is not None:
            checks.instance("dayfirst", self.dayfirst, bool, "True, False or None")
        for argument, name in dict(mark=self.mark, exposure=self.exposure, by=self.by).items():
            if np.iterable(name) and not isinstance(name, str):
                raise TypeError(f"{argument} must be the name of one column, got {name!r}")
        self.coords = () if self.coords is None else checks.several("coords", self.coords, str)
        self.amounts = [str(self.mark)] + ([] if self.exposure is None else [str(self.exposure)])
        where = {} if self.where is None else self.where
        checks.instance("where", where, Mapping, "a dict, such as {'status': 'Paid'}")
        self.where = {str(name): _cells("where", values) for name, values in where.items()}
        # The key None stands for every column.
        codes = self.missing_codes
        codes = codes if isinstance(codes, Mapping) else {None: codes}
        self.missing_codes = {name: _cells("missing_codes", x) for name, x in codes.items()}

    def request(self) -> Request:
        """What to ask of the source: the coordinates, the amounts, `by`, and `where`'s columns."""
        typed = [*self.coords, *self.amounts]
        labels = [str(name) for name in (self.by, *self.where) if name is not None]
        # A code such as -999.9 must be gone before the decimal mark is inferred from the cells.
        codes = [code for listed in self.missing_codes.values() for code in listed]
        as_text = any(not NUMBER.fullmatch(x) or ("." in x and not self.decimal) for x in codes)
        request = Request(typed + labels, len(typed), self.encoding, self.sheet, as_text)
        return request._replace(decimal=self.decimal, coords=len(self.coords))

    def codes(self, *names: str) -> list[str]:
        """The codes for a missing value in a column, which may be joined from several."""
        keys = {key(part) for name in names for part in (name, *name.split(" + "))}
        given = self.missing_codes
        return [x for name in given if name is None or key(name) in keys for x in given[name]]


def _cells(argument: str, values: Any) -> list[str]:
    """One value or several, as the text of cells."""
    listed = list(values) if np.iterable(values) and not isinstance(values, str) else [values]
    for value in listed:
        if not isinstance(value, str | numbers.Real | np.bool_ | np.datetime64 | datetime.date):
            raise TypeError(f"{argument} must hold numbers, strings or dates, got {value!r}")
    return [plain(value).removesuffix("T00:00:00") for value in listed]
