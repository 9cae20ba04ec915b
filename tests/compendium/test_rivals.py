"""The checks on Theorem 3, the rates, the tables and the errata fail when a rival takes over."""

import re
from pathlib import Path

import jupytext
import pandas as pd
import pytest

ROOT = Path(__file__).parents[2]
NOTEBOOKS = ["theorem3", "rates", "coverage", "errata", "explorer", "index"]


def cells(name):
    return jupytext.read(ROOT / "notebooks" / "text" / f"{name}.pct.py").cells


def run_sections(name, headings, claim="", rival="", **parameters):
    """Run a notebook's opening and some sections, with the code `rival` in the place of `claim`."""
    namespace, wanted, swaps = {}, True, 0
    for cell in cells(name):
        if cell.cell_type == "markdown":
            if found := re.findall(r"^## (.*)", cell.source, re.M):
                wanted = found[-1] in headings
        elif wanted and "run.figure(" not in cell.source:
            swaps += cell.source.count(claim)
            exec(cell.source.replace(claim, rival), namespace)
            if "parameters" in cell.metadata.get("tags", []):
                namespace |= parameters
    assert swaps, f"{name} has no {claim!r}"
    return namespace


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_each_row_passed(name):
    table = pd.read_csv(ROOT / "figures" / f"{name}_checks.csv")
    assert set(table.verdict) == {"passed"}


# The section, a formula in it, a wrong one, and the claim that must then fail.
WRONG_RATES = [
    ("The edge", "/ edge.n) ** edge.d", "/ edge.n)", "the edge costs"),
    ("The skew offset", "variance / 2", "variance", "the skew offset is D"),
    ("The skew offset", "squares - total**2 / n", "squares", "squares about the mean"),
    ("Infinite ends", "large.b * np.exp(-large.b)", "np.exp(-large.b)", "a share b"),
    ("Infinite ends", "np.exp(-b) - 0.025", "np.exp(-b) - 0.0125", "the ends are finite"),
]


@pytest.mark.parametrize(("section", "formula", "wrong", "claim"), WRONG_RATES)
def test_rates_refutes_a_wrong_formula(section, formula, wrong, claim):
    with pytest.raises(AssertionError, match=f"the claim fails: {claim}"):
        run_sections("rates", [section], formula, wrong)


def test_rates_refutes_the_textbook_order_of_the_shift():
    with pytest.raises(AssertionError, match="the claim fails: centring costs"):
        run_sections(
            "rates", ["The centring shift"], "** (1 / alpha - 1)", "** -0.5", replicates=15
        )


def test_theorem3_refutes_a_deviation_that_is_not_rescaled():
    with pytest.raises(AssertionError, match=r"the claim fails: \(16\)"):
        run_sections("theorem3", ["Self-normalising"], "count ** (1 / 2 - 1 / alpha) * ", "")


def test_theorem3_decides_only_its_hypotheses_where_there_is_no_mean():
    sections = ["Self-normalising", "Conclusions 1 and 2: $L$ approaches $J$"]
    found = run_sections("theorem3", sections, alpha=0.7, beta=1, replicates=10)
    table = found["checks"].table
    assert (table.verdict == "passed").tolist() == table.claim.str.startswith("(16)").tolist()
    assert set(table.verdict) == {"passed", "undecided"}


def test_coverage_stops_on_one_wrong_cell_with_a_single_alpha():
    study = 'studies[name] = run.table(name, study[(study.region == region) | (region == "both")])'
    spoilt = f'study.loc[0, "coverage"] -= 0.15; {study}'
    with pytest.raises(AssertionError, match="the claim fails: the series gives every cell"):
        sections = ["The study", "Where we disagree"]
        run_sections("coverage", sections, study, spoilt, alpha=1.5, replicates=1000)
