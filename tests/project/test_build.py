"""The Makefile's graph and `make verify`, tried on a tiny notebook in a copy of the checkout."""

import ast
import os
import re
import shutil
import subprocess
import sys

import jupytext
import pandas as pd
import pytest

from tools import figures, verify

# It saves a table before it draws, so a failure can come between its two outputs.
TINY = """# %% tags=["parameters"]
output_dir = ""

# %%
import pandas as pd

import smpp
from smpp.compendium import begin, panels

run, _ = begin("tiny", output_dir)
run.table("volume", pd.DataFrame({"volume": [smpp.Box(0, 1).volume]}))
radius = smpp.Ball(0, 1).radius
run.figure("empty", panels()[0])
"""


@pytest.fixture(scope="module")
def copy(root, tmp_path_factory):
    folder = tmp_path_factory.mktemp("checkout")
    for name in ("smpp", "tools", "notebooks", "figures", "paper", "docs"):
        shutil.copytree(root / name, folder / name)
    for name in ("Makefile", "constraints.txt", "pyproject.toml"):
        shutil.copy(root / name, folder)
    notebook = jupytext.reads(TINY, "py:percent")
    notebook.metadata = jupytext.read(root / "notebooks" / "index.ipynb").metadata
    (folder / "notebooks" / "text" / "tiny.pct.py").write_text(TINY)
    jupytext.write(notebook, folder / "notebooks" / "tiny.ipynb")
    done = make(folder, "figures", "paper")
    assert done.returncode == 0, done.stderr
    return folder


def make(folder, *arguments):
    installed = ["-o", "build/env.stamp"]
    command = ["make", *installed, f"ENV={sys.prefix}", "NOTEBOOKS=tiny", *arguments]
    environment = {**os.environ, "PYTHONPATH": str(folder), "MAKEFLAGS": ""}
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)


def is_current(folder):
    return make(folder, "--question").returncode == 0


def test_only_a_change_in_what_a_notebook_uses_rebuilds_it(copy):
    assert is_current(copy)
    for changed, matters in {
        "smpp/_core/studies/running.py": False,
        "smpp/_reading/interface.py": False,
        "smpp/_intervals/interface.py": False,
        "notebooks/fields.ipynb": False,
        "smpp/_core/geometry/windows.py": True,
        "notebooks/tiny.ipynb": True,
    }.items():
        assert make(copy, "--question", "--what-if", changed).returncode == matters, changed


def sources_of(twins):
    """The library's files that make would watch for these notebooks, without running them.

    A new process repeats their imports of smpp, and fetches every name of smpp that they mention.
    """
    lines = ["import sys, smpp"]
    for twin in twins:
        for node in ast.walk(ast.parse(twin.read_text("utf-8"))):
            is_use = isinstance(node, ast.ImportFrom | ast.Attribute)
            if is_use and re.fullmatch(r"from smpp\b.*|smpp(\.\w+)+", ast.unparse(node)):
                lines.append(ast.unparse(node))
    lines.append("print(*(name for name in sys.modules if name.split('.')[0] == 'smpp'))")
    modules = subprocess.check_output([sys.executable, "-c", "\n".join(lines)], text=True).split()
    return figures.library_files(modules)


def test_an_edit_to_the_reader_reruns_no_theorem(root):
    twins = root / "notebooks" / "text"
    theorems = sources_of(twins / f"theorem{k}.pct.py" for k in (1, 2, 3))
    assert "smpp/_core/limits/law.py" in theorems
    assert [name for name in theorems if name.startswith("smpp/_reading/")] == []
    assert "smpp/_reading/interface.py" in sources_of([twins / "your_data.pct.py"])


def test_a_missing_figure_is_out_of_date(copy):
    figure = copy / "figures" / "tiny_empty.png"
    moved = figure.rename(copy / "moved.png")
    assert not is_current(copy)
    moved.rename(figure)


def test_verify_passes_until_a_result_is_edited(copy):
    done = make(copy, "verify")
    assert done.returncode == 0, done.stderr
    table = copy / "figures" / "tiny_volume.csv"
    table.write_text(table.read_text().replace("1", "2", 1))
    done = make(copy, "verify")
    assert done.returncode != 0 and table.name in done.stderr


def test_a_failed_build_leaves_the_figures_and_is_not_current(copy):
    before = {path: path.read_bytes() for path in (copy / "figures").iterdir()}
    with (copy / "smpp" / "_core" / "geometry" / "windows.py").open("a") as file:
        file.write("\nBox.volume, Ball.__init__ = 5.0, None\n")  # The table changes, then it fails.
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


@pytest.mark.parametrize(
    ("shell", "arguments", "used"),
    [
        ({}, [], "{root}/.venv"),
        ({"CONDA_PREFIX": "/opt/conda"}, [], "{root}/.venv"),
        ({"CONDA_PREFIX": "/opt/conda/envs/work", "ENV": "/production"}, [], "{root}/.venv"),
        ({"VIRTUAL_ENV": "/opt/other"}, [], "{root}/.venv"),
        ({"CONDA_PREFIX": "/opt/my conda/envs/smpp"}, [], "/opt/my conda/envs/smpp"),
        ({"VIRTUAL_ENV": "{root}/venv", "CONDA_PREFIX": "/opt/conda"}, [], "{root}/venv"),
        ({"CONDA_PREFIX": "/opt/conda"}, ["ENV=/opt/conda"], "/opt/conda"),
        ({"SMPP_ENV": "/opt/other"}, [], "/opt/other"),
    ],
)
def test_make_installs_only_where_it_was_meant_to(shell, arguments, used, root, tmp_path):
    for name in ("Makefile", "constraints.txt", "pyproject.toml"):
        shutil.copy(root / name, tmp_path)
    environment = {name: x.format(root=tmp_path) for name, x in shell.items()}
    environment["PATH"] = os.environ["PATH"]
    command = ["make", "--dry-run", "env", *arguments]
    plan = subprocess.check_output(command, cwd=tmp_path, env=environment, text=True)
    installs = re.findall(r'"(.*)/bin/python" -m pip install', plan)
    assert installs == [used.format(root=tmp_path)]


def test_the_calibration_runs_only_on_request_and_help_lists_every_target(root, tmp_path):
    for name in ("Makefile", "constraints.txt", "pyproject.toml", "tools/figures.py"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        shutil.copy(root / name, tmp_path / name)
    (tmp_path / "tools" / "extra.mk").write_text("extra: ## From another file\n")
    (tmp_path / "notebooks" / "text").mkdir(parents=True)
    for name in ("calibration", "coverage", "index", "tiny"):
        (tmp_path / "notebooks" / f"{name}.ipynb").touch()
        (tmp_path / "notebooks" / "text" / f"{name}.pct.py").touch()

    def output(*arguments):
        environment = {"PATH": os.environ["PATH"]}
        return subprocess.check_output(["make", *arguments], cwd=tmp_path, env=environment).decode()

    for arguments, runs in {
        "figures": False,
        "verify": False,
        "notebooks NOTEBOOKS=index": False,
        "notebooks": True,
        "calibrate": True,
        "verify NOTEBOOKS=calibration": True,
    }.items():
        assert (" calibration" in output("--dry-run", *arguments.split())) == runs, arguments
    assert {"extra", "calibrate", "bench"} <= set(output("help").split())
