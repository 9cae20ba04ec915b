"""Keep the manual's tables equal to what the notebooks measured."""

import re
from pathlib import Path

import pandas as pd

from smpp._core.support.files import write_atomically

PAGES = (Path("docs/validation.md"), Path("docs/questions.md"))
# A comment names a file of figures/ and its columns, and the table follows it. With "by", the rows
# are grouped by the first column, and each cell gives a range.
_TABLE = re.compile(r"(<!-- (\w+)( by)?: (.+?) -->\n)(?:\|.*\n)*")


def refreshed(page: Path, figures: Path = Path("figures")) -> str:
    """The page's text with today's numbers."""

    def table(match: re.Match[str]) -> str:
        comment, name, grouped, columns = match.groups()
        rows = pd.read_csv(figures / f"{name}.csv")[columns.split("; ")]
        # A column of shares that are all 0 or 1 is read as whole numbers.
        rows = rows.astype({x: float for x in rows.select_dtypes(int) if rows[x].max() <= 1})
        if grouped:
            rows = rows.groupby(rows.columns[0], sort=False).agg(_span).reset_index()
        lines = [list(rows), ["---"] * rows.shape[1], *rows.map(_cell).to_numpy().tolist()]
        return comment + "".join(f"| {' | '.join(line)} |\n" for line in lines)

    return _TABLE.sub(table, page.read_text("utf-8"))


def _cell(value: object) -> str:
    if pd.isna(value):
        return ""
    return f"{value:.2f}" if isinstance(value, float) else str(value)


def _span(values: pd.Series) -> str:
    return "–".join(dict.fromkeys(map(_cell, (values.min(), values.max()))))


if __name__ == "__main__":
    for path in PAGES:
        write_atomically(path, refreshed(path).encode())
