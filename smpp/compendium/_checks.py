"""A notebook's claims, each set against a rival that the same check must reject."""

import math

import pandas as pd

from ._run import Run, show

_NUMBERS = ["claim's distance", "rival's distance", "allowed"]
_COLUMNS = ["claim", "rival", *_NUMBERS, "rival rejected", "verdict"]
# Two distribution functions are never more than 1 apart, so a larger allowance says too little.
_CDF_CEILING = 0.2


class Checks:
    """The closing table of a notebook, which `run` saves as ``<notebook>_checks.csv``.

    `decisive` says that the parameters can tell each claim from its rival, as the defaults must.
    Without it (few replicates, or a β at which the two coincide), a row may be "undecided".
    """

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
        """Keep a row, which has "passed" if `distance` ≤ `allowed` < `rival_distance`.

        A claim beyond `allowed` is an error. The row is "undecided" if the rival survives too,
        or if `allowed` is above `ceiling`: then the evidence judges neither of them.
        """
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
