"""Typeset the report."""

from pathlib import Path

import typst

from smpp._core.support.files import write_atomically

PDF = Path("paper/report.pdf")


def typeset() -> bytes:
    """With typst's own fonts and no date, the bytes are the same on every machine."""
    return typst.compile("paper/report.typ", root=".", ignore_system_fonts=True)


if __name__ == "__main__":
    write_atomically(PDF, typeset())
