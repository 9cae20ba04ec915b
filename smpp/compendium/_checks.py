"""A notebook's claims, each set against a rival that the same check must reject."""

import pandas as pd

from ._run import Run, show

_COLUMNS = ["claim", "rival", "claim's distance", "rival's distance", "allowed", "rival rejected"]


class Checks:
    """The closing table of a notebook, which `run` saves as ``<notebook>_checks.csv``.

    `decisive` says that the parameters can tell each claim from its rival, as the defaults must.
    Without it (few replicates, or a β at which the two coincide), a rival may survive.
    """

    def __init__(self, run: Run, decisive: bool = True) -> None:
        self._run, self._decisive = run, decisive
        self._rows: dict[tuple[str, str], tuple[float, float, float, bool]] = {}

    def add(
        self, claim: str, rival: str, distance: float, rival_distance: float, allowed: float
    ) -> None:
        """Assert that `distance` ≤ `allowed` < `rival_distance`, and keep the row.

        Both distances are measured in the same way, from the same evidence.
        """
        if not distance <= allowed:
            raise AssertionError(f"the claim fails: {claim} ({distance:.3g} > {allowed:.3g})")
        rejected = bool(rival_distance > allowed)
        if self._decisive and not rejected:
            raise AssertionError(
                f"the rival passes: {rival} ({rival_distance:.3g} ≤ {allowed:.3g})"
            )
        self._rows[claim, rival] = float(distance), float(rival_distance), float(allowed), rejected

    @property
    def table(self) -> pd.DataFrame:
        """One row for each claim and rival."""
        return pd.DataFrame([(*key, *row) for key, row in self._rows.items()], columns=_COLUMNS)

    def show(self) -> None:
        """Display the table, and save it."""
        table = self._run.table("checks", self.table)
        show(table.assign(**{name: table[name].map(_readable) for name in _COLUMNS[2:5]}))


def _readable(number: float) -> str:
    """Three decimals, unless they would hide a number that is not 0."""
    return f"{number:.0e}" if 0 < abs(number) < 5e-4 else f"{number:.3f}"
