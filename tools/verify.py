"""Fail unless figures/ and the report are what the notebooks make."""

import json
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from PIL import Image

from . import figures, manifest, notebooks, paper


def alike(one: Path, other: Path) -> bool:
    """Equal but for what another processor's rounding can do: the sixth digit, or a few pixels."""
    if one.suffix == ".png":
        a, b = (np.asarray(Image.open(x).convert("RGB"), dtype=int) for x in (one, other))
        return a.shape == b.shape and np.mean(np.abs(a - b).max(axis=2) > 32) < 1e-4
    first, second = (
        pd.read_csv(x) if x.suffix == ".csv" else pd.DataFrame([json.loads(x.read_bytes())])
        for x in (one, other)
    )
    try:
        pd.testing.assert_frame_equal(first, second, check_dtype=False, rtol=2e-5, atol=1e-12)
    except AssertionError:
        return False
    return True


def differences(name: str) -> list[str]:
    """The notebook's outputs that a rebuild changes, adds or drops."""
    source = notebooks.path(name).as_posix()
    committed = {k for k, entry in manifest.read().items() if entry["notebook"] == source}
    with tempfile.TemporaryDirectory() as scratch:
        rebuilt = set(figures.run(name, Path(scratch))["outputs"])
        changed = {
            k for k in committed & rebuilt if not alike(manifest.FIGURES / k, Path(scratch, k))
        }
    print(f"{name}: {len(rebuilt)} files rebuilt", flush=True)
    return [
        f"figures/{k} differs from its rebuild" for k in sorted(changed | (committed ^ rebuilt))
    ]


def main(names: list[str]) -> None:
    problems = manifest.discrepancies() or [text for name in names for text in differences(name)]
    if not problems and paper.typeset() != paper.PDF.read_bytes():
        problems = [f"{paper.PDF} differs from its rebuild; run `make paper`"]
    if problems:
        raise SystemExit("\n".join(problems))
    print("Everything matches.")


if __name__ == "__main__":
    main(sys.argv[1:])
