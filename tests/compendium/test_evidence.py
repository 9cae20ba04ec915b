"""The notebooks' checks can fail, and their exercises' solutions are right."""

import ast
import re
from pathlib import Path

import jupytext
import pandas as pd
import pytest

import smpp
from smpp._core.limits import gaussian
from smpp.compendium import Checks, Run, cube

ROOT = Path(__file__).parents[2]
TEACHING = ["stable_laws", "fields", "theorem1", "theorem2", "theorem3"]
CHECKED = [*TEACHING, "coverage", "errata", "explorer", "index"]


def cells(name, kind):
    notebook = jupytext.read(ROOT / "notebooks" / "text" / f"{name}.pct.py")
    return [cell for cell in notebook.cells if cell.cell_type == kind]


def execute(name, **parameters):
    namespace = {}
    for cell in cells(name, "code"):
        exec(cell.source, namespace)
        if "parameters" in cell.metadata.get("tags", []):
            namespace |= parameters


@pytest.mark.parametrize(
    "name", sorted({*CHECKED, *(x.name[:-11] for x in ROOT.glob("figures/*_checks.csv"))})
)
def test_each_rival_fails_in_the_place_of_its_claim(name):
    table, checks = pd.read_csv(ROOT / "figures" / f"{name}_checks.csv"), Checks(Run(name, ""))
    assert len(table)
    for claim, rival, near, far, allowed, *_ in table.itertuples(index=False):
        checks.add(claim, rival, near, far, allowed)
        with pytest.raises(AssertionError, match="the claim fails"):
            checks.add(rival, claim, far, near, allowed)


def test_theorem2_fails_on_a_library_that_gives_theorem_1s_law(monkeypatch):
    def rival(field, r):
        return smpp.continuous_limit(field, cube(r ** ((field.alpha - 1) / 2), 2))

    monkeypatch.setattr(smpp, "marked_limit", rival)
    with pytest.raises(AssertionError, match="the claim fails: the law of S"):
        execute("theorem2", replicates=500)


def test_theorem1_fails_on_a_library_without_the_tangent(monkeypatch):
    monkeypatch.setattr(gaussian, "skew_factor", lambda alpha: 1.0)
    with pytest.raises(AssertionError, match="the claim fails: the transform"):
        execute("theorem1", replicates=100)


@pytest.mark.parametrize("name", TEACHING)
def test_the_solutions_run(name):
    code = ast.parse("\n".join(cell.source for cell in cells(name, "code")))
    imports = [ast.unparse(x) for x in code.body if isinstance(x, ast.Import | ast.ImportFrom)]
    text = "\n".join(cell.source for cell in cells(name, "markdown"))
    solutions = re.findall(r"<details>.*?```python\n(.*?)```\s*</details>", text, re.S)
    assert len(solutions) == len(re.findall(r"^\*\*\d\.\*\*", text, re.M)) >= 2
    for solution in solutions:
        assert "assert " in solution
        exec("\n".join([*imports, solution]), {})
