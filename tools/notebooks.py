"""Rerun notebooks in place, leaving outputs that are fit to commit."""

import os
import sys
from pathlib import Path
from typing import Any

import jupytext
import nbformat
import papermill

from smpp._core.support.files import write_atomically

# The kernel would warn that its loopback connection is not encrypted.
QUIET: dict[str, Any] = {"progress_bar": False, "extra_arguments": ["--log-level=ERROR"]}
_WIDGET = "application/vnd.jupyter.widget-view+json"


def path(name: str) -> Path:
    return Path("notebooks") / f"{name}.ipynb"


def same_cells(notebook: Path) -> bool:
    """Whether a notebook and its text twin have the same cells and tags."""
    twin = notebook.parent / "text" / f"{notebook.stem}.pct.py"
    one, other = (
        [
            (cell.cell_type, cell.source, cell.metadata.get("tags", []))
            for cell in jupytext.read(x).cells
        ]
        for x in (notebook, twin)
    )
    return one == other


def require_twin(name: str) -> None:
    if not same_cells(path(name)):
        raise SystemExit(f"{path(name)} and its text twin differ; see docs/architecture.md")


def refresh(name: str) -> None:
    require_twin(name)
    os.environ["TQDM_DISABLE"] = "1"
    notebook = papermill.execute_notebook(path(name), None, cwd="notebooks", **QUIET)
    notebook.metadata = {key: notebook.metadata[key] for key in ("kernelspec", "language_info")}
    for number, cell in enumerate(notebook.cells):
        cell.id = f"{name}-{number}"
        cell.metadata = {"tags": cell.metadata["tags"]} if cell.metadata.get("tags") else {}
        if cell.cell_type == "code":
            # A widget is dead without its kernel.
            cell.outputs = [x for x in cell.outputs if _WIDGET not in x.get("data", {})]
    write_atomically(path(name), (nbformat.writes(notebook) + "\n").encode())
    print(f"{path(name)} is up to date")


if __name__ == "__main__":
    for argument in sys.argv[1:]:
        refresh(argument)
