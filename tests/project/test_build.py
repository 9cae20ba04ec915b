"""The Makefile's graph and `make verify`, tried on one quick notebook in a copy of the checkout."""

import os
import shutil
import subprocess
import sys

import pandas as pd
import pytest

from tools import verify


@pytest.fixture(scope="module")
def copy(root, tmp_path_factory):
    folder = tmp_path_factory.mktemp("checkout")
    for name in ("smpp", "tools", "notebooks", "figures", "paper"):
        shutil.copytree(root / name, folder / name)
    for name in ("Makefile", "constraints.txt", "pyproject.toml"):
        shutil.copy(root / name, folder)
    assert make(folder).returncode == 0
    return folder


def make(folder, *arguments):
    installed = ["-o", "build/env.stamp", "-o", "build/kernels.stamp"]
    command = ["make", *installed, f"ENV={sys.prefix}", "NOTEBOOKS=your_data", *arguments]
    environment = {**os.environ, "PYTHONPATH": str(folder), "MAKEFLAGS": ""}
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)


def is_current(folder):
    return make(folder, "--question").returncode == 0


def test_only_a_change_in_what_a_notebook_uses_rebuilds_it(copy):
    assert is_current(copy)
    for changed, matters in {
        "smpp/_studies/running.py": False,
        "notebooks/fields.ipynb": False,
        "smpp/_reading/axes.py": True,
        "notebooks/your_data.ipynb": True,
    }.items():
        assert make(copy, "--question", "--what-if", changed).returncode == matters, changed


def test_a_missing_figure_is_out_of_date(copy):
    figure = copy / "figures" / "your_data_data.png"
    moved = figure.rename(copy / "moved.png")
    assert not is_current(copy)
    moved.rename(figure)


def test_verify_passes_until_a_result_is_edited(copy):
    done = make(copy, "verify")
    assert done.returncode == 0, done.stderr
    table = copy / "figures" / "your_data_intervals.csv"
    table.write_text(table.read_text().replace("1", "2", 1))
    done = make(copy, "verify")
    assert done.returncode != 0 and table.name in done.stderr


def test_a_failed_build_leaves_the_figures_and_is_not_current(copy):
    before = {path: path.read_bytes() for path in (copy / "figures").iterdir()}
    with (copy / "smpp" / "_plots.py").open("a") as file:
        file.write("\nsensitivity = None\n")  # The second figure fails, after the first is made.
    assert make(copy).returncode != 0
    assert not is_current(copy)
    assert {path: path.read_bytes() for path in (copy / "figures").iterdir()} == before


def test_the_comparison_notices_one_replicate_and_another_picture(root, tmp_path):
    original = root / "figures" / "coverage_series.csv"
    table = pd.read_csv(original)
    table.loc[7, "coverage"] += 1 / 4000
    table.to_csv(tmp_path / "edited.csv", index=False)
    assert verify.alike(original, original) and not verify.alike(original, tmp_path / "edited.csv")
    assert not verify.alike(*(root / "figures" / f"theorem{k}_convergence.png" for k in (1, 2)))
