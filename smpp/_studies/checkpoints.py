"""A folder that keeps a study's finished chunks. docs/reproducing.md gives the format."""

import json
import os
import warnings
from pathlib import Path
from typing import Any

from .._support.files import write_atomically

FORMAT, VERSION = "smpp-checkpoint", 1


class Checkpoint:
    """Opens the folder of the study that has these `settings`, or starts one.

    `entropy` becomes the stored seed if the study was not `seeded`.
    """

    def __init__(
        self, path: Any, settings: dict[str, Any], entropy: list[int], seeded: bool
    ) -> None:
        if not isinstance(path, str | os.PathLike):
            raise TypeError(f"checkpoint must be the path of a folder, got {path!r}")
        self.folder, self.entropy = Path(path).expanduser(), entropy
        if self.folder.exists() and not self.folder.is_dir():
            raise ValueError(f"checkpoint must be a folder, but {path} is a file")
        index = self.folder / "study.json"
        if index.exists():
            self.entropy = self._resume(index, settings, entropy if seeded else None)
        elif any(self.folder.glob("chunk-*.json")):
            raise ValueError(f"checkpoint {path} holds chunks but no study.json; use a new folder")
        else:
            self.folder.mkdir(parents=True, exist_ok=True)
            _write(index, {"settings": settings, "entropy": entropy})

    def load(self, chunk: str, length: int, size: int) -> list[int] | None:
        """The chunk's `length` counts out of `size`, or None if it must be computed."""
        path = self.folder / f"chunk-{chunk}.json"
        if not path.exists():
            return None
        try:
            stored = _read(path)
            counts = stored["counts"]
            sound = len(counts) == length and all(type(k) is int and 0 <= k <= size for k in counts)
            if sound and stored["entropy"] == self.entropy:
                return list(counts)
        except (ValueError, KeyError, TypeError):
            pass
        warnings.warn(
            f"{path} is damaged or from another study; it is computed again", stacklevel=5
        )
        return None

    def save(self, chunk: str, counts: list[int]) -> None:
        """Keep a finished chunk."""
        _write(self.folder / f"chunk-{chunk}.json", {"entropy": self.entropy, "counts": counts})

    def _resume(
        self, index: Path, settings: dict[str, Any], entropy: list[int] | None
    ) -> list[int]:
        stored = _read(index)
        try:
            old, seed = _flat(stored["settings"]), [int(word) for word in stored["entropy"]]
        except (KeyError, TypeError, ValueError, AttributeError):
            raise ValueError(f"checkpoint file {index} is damaged; use a new folder") from None
        changes = [
            f"{name} was {old.get(name)}, and is now {value}"
            for name, value in _flat(settings).items()
            if old.get(name) != value
        ]
        if entropy not in (None, seed):
            changes.append("rng differs")
        if changes:
            raise ValueError(
                f"checkpoint {self.folder} was made with other settings: {changes[0]}. Repeat "
                "them, or use a new folder"
            )
        return seed


def _flat(settings: dict[str, Any]) -> dict[str, Any]:
    """Each setting by name: its one value if all experiments share it, else the list of them."""
    flat = {"replicates": settings["replicates"]}
    for name in settings["experiments"][0]:
        values = [experiment[name] for experiment in settings["experiments"]]
        flat[name] = values[0] if values.count(values[0]) == len(values) else values
    return flat


def _write(path: Path, content: dict[str, Any]) -> None:
    write_atomically(path, json.dumps({"format": FORMAT, "version": VERSION, **content}).encode())


def _read(path: Path) -> dict[str, Any]:
    try:
        stored = json.loads(path.read_bytes())
    except ValueError:
        raise ValueError(f"checkpoint file {path} is damaged; use a new folder") from None
    if not isinstance(stored, dict) or stored.get("format") != FORMAT:
        raise ValueError(f"{path} is not an smpp checkpoint file; use a new folder")
    if stored.get("version") != VERSION:
        raise ValueError(
            f"checkpoint file {path} has format version {stored.get('version')}, but this smpp "
            f"reads version {VERSION}; upgrade smpp"
        )
    return stored
