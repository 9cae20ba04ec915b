"""`make test-install`: the last commit, installed with no extras into empty environments."""

import json
import os
import subprocess
import sys

import pytest


@pytest.mark.parametrize("route", ["wheel", "git"])
def test_the_tables_the_readme_and_the_command_run_from_an_install(route, root, losses, examples):
    def run(*command):
        environment = {**os.environ, "PYTHONPATH": ""}
        return subprocess.check_output(command, cwd=losses.parent, env=environment, text=True)

    run(sys.executable, "-m", "venv", "empty")
    python, source = losses.parent / "empty" / "bin" / "python", f"git+{root.as_uri()}"
    if route == "wheel":
        run(python, "-m", "pip", "wheel", "--no-deps", source)
        source = next(losses.parent.glob("*.whl"))
    run(python, "-m", "pip", "install", source)
    tables = "import smpp; print(smpp.replicate_tables(replicates=20, rng=1).published.count())"
    assert run(python, "-c", tables).split() == ["432"]
    assert "Mean of Loss" in run(python, "-c", examples(root / "README.md"))

    words = ["report", losses.name, "--coords", "Date", "--mark", "Loss"]
    assert "The mean of Loss" in run(python.with_name("smpp"), *words, "--output-dir", "saved")
    assert ".smpp h1" in losses.with_name("report.html").read_text("utf-8")
    assert (losses.parent / "saved" / "your_data_years.png").exists()
    assert json.loads(run(python, "-m", "smpp", *words, "--json"))["rows"] == 300

    run(python, "-m", "pip", "uninstall", "--yes", "stable-mpp")
    found = "import importlib.util; print(importlib.util.find_spec('smpp'))"
    assert run(python, "-c", found).split() == ["None"]
