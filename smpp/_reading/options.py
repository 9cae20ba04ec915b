"""The arguments of `read_pattern`, checked once and then passed on together."""

import numbers
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._core.support import checks


@dataclass
class Options:
    """`read_pattern` describes these. `by` names a column of group labels."""

    coords: Any
    mark: str
    window: Any = None
    exposure: str | None = None
    missing: str = "error"
    missing_codes: Any = ()
    dayfirst: bool | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    by: str | None = None

    def __post_init__(self) -> None:
        checks.choice("missing", self.missing, ("error", "drop"))
        if self.decimal is not None:
            checks.choice("decimal", self.decimal, (".", ","))
        if self.dayfirst is not None:
            checks.instance("dayfirst", self.dayfirst, bool, "True, False or None")
        for argument, name in dict(mark=self.mark, exposure=self.exposure, by=self.by).items():
            if _is_list(name):
                raise TypeError(f"{argument} must be the name of one column, got {name!r}")
        self.coords = checks.several("coords", self.coords, str)
        self.amounts = [str(self.mark)]
        if self.exposure is not None:
            self.amounts.append(str(self.exposure))
        self.labels = [] if self.by is None else [str(self.by)]
        codes = self.missing_codes
        self.missing_codes = list(codes) if _is_list(codes) else [codes]
        for code in self.missing_codes:
            if isinstance(code, bool) or not isinstance(code, str | numbers.Real):
                raise TypeError(f"missing_codes must hold numbers or strings, got {code!r}")


def _is_list(value: Any) -> bool:
    return np.iterable(value) and not isinstance(value, str)
