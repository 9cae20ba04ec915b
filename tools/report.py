"""`make report`: run the notebook your_data, and keep its prose and results as one HTML page."""

import contextlib
import html
import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import papermill
from nbconvert import HTMLExporter
from papermill.exceptions import PapermillExecutionError

from smpp._core.support.files import write_atomically

NOTEBOOK = Path(__file__).parents[1] / "notebooks" / "your_data.ipynb"
REQUIRED = ("FILE", "COORDS", "MARK")
OPTIONAL = (
    "EXPOSURE", "OVER", "BY", "WINDOW", "CONFIDENCE_LEVEL", "MISSING", "MISSING_CODES",
    "DAYFIRST", "DECIMAL", "ENCODING", "SHEET", "OUTPUT_DIR", "OUTPUT",
)  # fmt: skip
_PREFIX = "SMPP_REPORT_"
# A kernel logs an error if it is busy when it is shut down.
_QUIET: dict[str, Any] = {"progress_bar": False, "extra_arguments": ["--log-level=CRITICAL"]}
_PAGE = """<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<style>{style}</style>
</head>
<body>{body}</body>
</html>
"""


def write(given: Mapping[str, str]) -> Path:
    """Write the report for make's parameters. A failure exits with its message alone."""
    given = {name: value for name, value in given.items() if value}
    usage = "make report FILE=losses.csv COORDS=Date MARK=Loss"
    if unknown := sorted(set(given) - {*REQUIRED, *OPTIONAL}):
        known = ", ".join(REQUIRED + OPTIONAL)
        raise SystemExit(f"Unknown parameter {', '.join(unknown)}; make report takes {known}.")
    if absent := [name for name in REQUIRED if name not in given]:
        raise SystemExit(f"Give {' and '.join(absent)}, as in: {usage}")
    output = Path(given.get("OUTPUT", "report.html")).expanduser()
    if output.suffix.lower() not in (".html", ".htm") or not output.parent.is_dir():
        raise SystemExit(f"OUTPUT must be an .html file in a folder that exists, got {output}")

    parameters: dict[str, object]
    parameters = {name.lower(): value for name, value in given.items() if name != "OUTPUT"}
    parameters["path"] = parameters.pop("file")
    with contextlib.suppress(KeyError, ValueError):  # The notebook says what is allowed.
        parameters["confidence_level"] = float(given["CONFIDENCE_LEVEL"])
    os.environ["TQDM_DISABLE"] = "1"
    try:
        notebook = papermill.execute_notebook(NOTEBOOK, None, parameters, **_QUIET)
    except PapermillExecutionError as error:
        raise SystemExit(f"No report was written: {_in_makes_terms(error.evalue)}") from None
    notebook.cells = [x for x in notebook.cells if "notebook-only" not in x.metadata["tags"]]
    hidden = dict(exclude_input=True, exclude_output_prompt=True, exclude_input_prompt=True)
    exporter = HTMLExporter(template_name="basic", exclude_anchor_links=True, **hidden)
    page = _PAGE.format(
        title=html.escape(f"Mean of {given['MARK']} in {Path(given['FILE']).name}"),
        style=Path(__file__).with_suffix(".css").read_text("utf-8"),
        body=exporter.from_notebook_node(notebook)[0],
    )
    try:
        write_atomically(output, page.encode(errors="replace"))
    except OSError as error:
        raise SystemExit(f"Cannot write {output}: {error.strerror}") from None
    return output


def _in_makes_terms(message: str) -> str:
    """The message, and how to pass any Python argument that it recommends."""
    hints = [
        f"{name.upper()}={value or '...'}"
        for name, value in re.findall(r"\b([a-z_]+)=['\"]?([\w.-]*\w)?", message)
        if name.upper() in OPTIONAL
    ]
    message = re.sub(r"^\[Errno \d+\] ", "", message)
    return message + (f"\nWith make, that is {' or '.join(hints)}" if hints else "")


if __name__ == "__main__":
    typed = {k.removeprefix(_PREFIX): v for k, v in os.environ.items() if k.startswith(_PREFIX)}
    print(f"Wrote {write(typed)}")
