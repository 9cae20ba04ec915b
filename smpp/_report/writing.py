"""From a file to a saved page. `smpp report` and `make report` both come here."""

import contextlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import matplotlib

from .._core.support.files import write_atomically
from .._drawing import png
from .._intervals import mean_interval
from .data import read
from .findings import Findings
from .page import figure_of, filled, images, plain
from .shared.outputs import Outputs

FORMAT_VERSION = 1


def write(path: str, parameters: dict[str, Any], advice: Callable[[str], str]) -> tuple[str, Any]:
    """Write the report for `parameters` as typed. Returns its answer as text, and as a record."""
    matplotlib.use("agg")
    given = {name: value for name, value in parameters.items() if value != ""}
    output = Path(given.pop("output", "report.html")).expanduser()
    if output.suffix.lower() not in (".html", ".htm") or not output.parent.is_dir():
        raise ValueError(f"output must be an .html file in a folder that exists, got {output}")
    numbers = ("cap", "min_tail_index", "confidence_level")
    for name in given.keys() & numbers:
        with contextlib.suppress(ValueError):  # `mean_interval` says what is allowed.
            given[name] = float(given[name])
    folder = given.pop("output_dir", "")
    outputs = Outputs("your_data", folder, {"path": path, **given})
    asked = {name: given.pop(name) for name in (*numbers, "over") if name in given}
    data = read(path, **given)
    found = Findings(data, mean_interval(data.pattern, **asked))

    def saved_images(name: str) -> list[str]:
        if folder:
            outputs.save(f"{name}.png", png(figure_of(found, name)))
        return images(found, name)

    page = filled("page.html", found, advice=advice, images=saved_images, keep=outputs.table)
    brief = "".join(
        filled(x, found, advice=advice, brief=True) for x in ("answer.html", "years.html")
    )
    record = {"format": "smpp-report", "version": FORMAT_VERSION, "page": str(output)}
    record |= found.record()
    try:
        write_atomically(output, page.encode(errors="replace"))
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(output)) from None
    # Not every terminal has a true minus sign.
    return plain(brief).replace("−", "-") + f"\n\nWrote {output}", record


def failure(error: Exception) -> str:
    """The cause, without Python's error numbers and doubled backslashes."""
    cause = str(error) or "there is not enough memory"
    if isinstance(error, OSError) and error.filename:
        cause = f"{error.strerror}: {error.filename}"
    return f"No report was written: {cause}"
