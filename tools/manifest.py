"""figures/manifest.json: for each output, how it was made and its SHA-256."""

import hashlib
import json
from pathlib import Path
from typing import Any

from smpp._core.support.files import write_atomically

FIGURES = Path("figures")
PATH = FIGURES / "manifest.json"
VERSION = 1


def read() -> dict[str, Any]:
    """The entries by file name."""
    if not PATH.exists():
        return {}
    stored = json.loads(PATH.read_bytes())
    if stored["version"] != VERSION:
        raise SystemExit(f"{PATH} has format version {stored['version']}; expected {VERSION}")
    return dict(stored["outputs"])


def write(entries: dict[str, Any]) -> None:
    """One line for each output, so that a change reads well in a diff."""
    lines = ",\n".join(
        f" {json.dumps(name)}: {json.dumps(entries[name])}" for name in sorted(entries)
    )
    head = f'{{"format": "smpp-manifest", "version": {VERSION}, "outputs": {{'
    write_atomically(PATH, f"{head}\n{lines}\n}}}}\n".encode())


def digest(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


def discrepancies() -> list[str]:
    """How figures/ differs from what the manifest says was built."""
    built = {name: entry["sha256"] for name, entry in read().items()}
    present = {path.name: digest(path) for path in FIGURES.glob("[!.]*") if path != PATH}
    return [
        f"{FIGURES / name} " + ("is missing" if name not in present else "is not what `make` built")
        for name in sorted(built | present)
        if built.get(name) != present.get(name)
    ]
