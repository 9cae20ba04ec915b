"""A folder that keeps a study's finished chunks. docs/reproducing.md gives the format."""

import hashlib
import json
import os
import warnings
from pathlib import Path
from typing import Any

from ..support import Message
from ..support.files import write_atomically

FORMAT, VERSION = "smpp-checkpoint", 2


class Checkpoint:
    """Opens the folder of the study that has these `settings`, or starts one.

    A folder that exists keeps its own version, the revision of the methods that began it and, if
    the study was not `seeded`, its seed. The attributes `revision` and `entropy` have those to use.
    """

    def __init__(
        self,
        path: Any,
        settings: dict[str, Any],
        entropy: list[int],
        revision: int | None,
        seeded: bool,
    ) -> None:
        if not isinstance(path, str | os.PathLike):
            raise TypeError(f"checkpoint must be the path of a folder, got {path!r}")
        self.folder = Path(path).expanduser()
        self.entropy, self.revision = entropy, revision
        self._version = VERSION
        if self.folder.exists() and not self.folder.is_dir():
            raise ValueError(f"checkpoint must be a folder, but {path} is a file")
        index = self.folder / "study.json"
        if index.exists():
            self._resume(index, settings, seeded)
        elif any(self.folder.glob("chunk-*.json")):
            raise ValueError(f"checkpoint {path} holds chunks but no study.json; use a new folder")
        else:
            self.folder.mkdir(parents=True, exist_ok=True)
            self._write(index, settings=settings, auto_revision=revision)
        self._study = json.dumps([settings, self.entropy, self.revision], sort_keys=True)

    def load(self, chunk: str, length: int, size: int) -> list[int] | None:
        """The chunk's `length` counts out of `size`, or None if it must be computed."""
        path = self.folder / f"chunk-{chunk}.json"
        if not path.exists():
            return None
        try:
            stored = _read(path)
            counts = stored["counts"]
            sound = len(counts) == length and all(type(k) is int and 0 <= k <= size for k in counts)
            if "seal" in stored:
                belongs = stored["seal"] == self._seal(chunk, counts)
            else:  # A chunk of version 1 may have only its seed to tie it to a study.
                belongs = self._version == 1 and stored["entropy"] == self.entropy
            if sound and belongs:
                return list(counts)
        except (ValueError, KeyError, TypeError):
            pass
        text = f"{path} is damaged or from another study; it is computed again"
        warnings.warn(Message("damaged-chunk", text), stacklevel=6)
        return None

    def save(self, chunk: str, counts: list[int]) -> None:
        """Keep a finished chunk."""
        path = self.folder / f"chunk-{chunk}.json"
        self._write(path, counts=counts, seal=self._seal(chunk, counts))

    def _seal(self, chunk: str, counts: list[int]) -> str:
        """Ties the counts to their study, and to their place in it."""
        return hashlib.sha256(json.dumps([self._study, chunk, counts]).encode()).hexdigest()

    def _write(self, path: Path, **content: Any) -> None:
        header = {"format": FORMAT, "version": self._version, "entropy": self.entropy}
        write_atomically(path, json.dumps(header | content).encode())

    def _resume(self, index: Path, settings: dict[str, Any], seeded: bool) -> None:
        stored = _read(index)
        self._version = stored["version"]
        try:
            old = _flat(stored["settings"])
            seed = [int(word) for word in stored["entropy"]]
            if self.revision and old["methods"] == _flat(settings)["methods"]:
                self.revision = 1 if self._version == 1 else int(stored["auto_revision"])
        except (LookupError, TypeError, ValueError, AttributeError):
            raise ValueError(f"checkpoint file {index} is damaged; use a new folder") from None
        changes = [
            f"{name} was {old.get(name)}, and is now {value}"
            for name, value in _flat(settings).items()
            if old.get(name) != value
        ]
        if seeded and self.entropy != seed:
            changes.append("rng differs")
        if changes:
            raise ValueError(
                f"checkpoint {self.folder} was made with other settings: {changes[0]}. Repeat "
                "them, or use a new folder"
            )
        self.entropy = seed


def _flat(settings: dict[str, Any]) -> dict[str, Any]:
    """Each setting by name: its one value if all experiments share it, else the list of them."""
    flat = {"replicates": settings["replicates"]}
    for name in settings["experiments"][0]:
        values = [experiment[name] for experiment in settings["experiments"]]
        flat[name] = values[0] if values.count(values[0]) == len(values) else values
    return flat


def _read(path: Path) -> dict[str, Any]:
    try:
        stored = json.loads(path.read_bytes())
    except ValueError:
        raise ValueError(f"checkpoint file {path} is damaged; use a new folder") from None
    if not isinstance(stored, dict) or stored.get("format") != FORMAT:
        raise ValueError(f"{path} is not an smpp checkpoint file; use a new folder")
    if stored.get("version") not in range(1, VERSION + 1):
        raise ValueError(
            f"checkpoint file {path} has format version {stored.get('version')}, but this smpp "
            f"reads versions 1 to {VERSION}; upgrade smpp"
        )
    return stored
