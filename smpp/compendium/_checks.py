"""The errata notebook's record of printed and corrected values against simulation."""

import math
from typing import Any

import numpy as np
import pandas as pd

from .agreement import Z
from .run import show


class Ledger:
    """One row for each claim."""

    def __init__(self) -> None:
        self._rows: dict[tuple[int, str], dict[str, Any]] = {}

    @property
    def table(self) -> pd.DataFrame:
        return pd.DataFrame(self._rows.values())

    def check(
        self, row: int, quantity: str, draws: Any, printed: float, corrected: float, bias: float = 0
    ) -> None:
        """Assert that the draws have the `corrected` mean; show if they rule out the other."""
        simulated = float(np.mean(draws))
        spread = math.sqrt(corrected * (1 - corrected)) if draws.dtype == bool else draws.std()
        allowed = Z * spread / math.sqrt(len(draws)) + bias
        self._rows[row, quantity] = entry = {
            "row": row,
            "quantity": quantity,
            "printed": float(printed),
            "corrected": float(corrected),
            "simulated": simulated,
            "allowed": allowed,
            "refuted": bool(abs(printed - simulated) > allowed),
        }
        show(pd.DataFrame([entry]))
        assert abs(corrected - simulated) <= allowed, f"the correction of row {row} fails"
