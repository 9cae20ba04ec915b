"""The commands in the README, as a user types them."""

import os
import subprocess
import sys
from pathlib import Path

import nbformat
import numpy as np
import pandas as pd
import pytest
from dask.distributed import LocalCluster

import smpp
from smpp.compendium import Run, flag, listed
from tools import manifest, sweep


def papermill(*arguments, cwd):
    command = [Path(sys.executable).with_name("papermill"), *map(str, arguments)]
    environment = {**os.environ, "NO_COLOR": "1"}
    return subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True)


def test_the_redirected_form_runs_and_leaves_the_figures_alone(root, monkeypatch):
    done = papermill("notebooks/coverage.ipynb", "-p", "alpha", 1.5, cwd=root)
    assert done.returncode == 0, done.stderr
    assert "of 48 cells agree" in str(nbformat.reads(done.stdout, 4))
    monkeypatch.chdir(root)
    assert manifest.discrepancies() == []


def test_an_output_path_works_from_the_notebooks_folder_on_a_cluster(
    root, tmp_path, cluster_options
):
    with LocalCluster(**cluster_options) as cluster:
        given = dict(alpha=1.7, region="square", replicates=200, seed=3, output_dir=tmp_path)
        given["scheduler"] = cluster.scheduler_address
        options = [word for name, value in given.items() for word in ("-p", name, value)]
        done = papermill("coverage.ipynb", tmp_path / "out.ipynb", *options, cwd=root / "notebooks")
        assert done.returncode == 0, done.stderr
        assert cluster.scheduler.n_tasks > 0
    expected = smpp.replicate_tables(alphas=1.7, replicates=200, rng=3).query("region == 'square'")
    assert np.allclose(pd.read_csv(tmp_path / "coverage_series.csv").coverage, expected.coverage)


@pytest.mark.parametrize(
    ("name", "value", "message"),
    [("alpha", 3, "alpha must be a number in (0, 2], got 3"), ("alpah", 1.5, "mean 'alpha'?")],
)
def test_a_bad_parameter_fails_with_its_name(name, value, message, root):
    done = papermill("notebooks/coverage.ipynb", "-p", name, value, cwd=root)
    assert done.returncode != 0 and message in done.stderr


def test_the_sweep_reports_a_run_that_stops(root, monkeypatch, capsys):
    monkeypatch.chdir(root)
    assert not sweep.run(("your_model", {"dim": 4}))
    assert "your_model -p dim 4: STOPPED, ValueError: dim must be" in capsys.readouterr().out


def test_the_committed_figures_are_refused_as_an_output_folder(root):
    with pytest.raises(ValueError, match="committed figures"):
        Run("coverage", root / "figures")


def test_parameters_that_arrive_as_text():
    assert listed("[1.2, 1.5]") == [1.2, 1.5] and listed(2) == [2]
    assert listed("x, burnt.area") == listed("[x,burnt.area]") == ["x", "burnt.area"]
    assert [flag("dayfirst", x) for x in ("true", False, "")] == [True, False, None]
