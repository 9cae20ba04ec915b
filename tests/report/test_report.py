"""The report, from its parameters to the page that `make report` writes."""

import html
import os
import re
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import smpp
from smpp._report import groups, wording
from smpp.compendium import report
from tools import report as command

MARK = """US$ "net", <b>it's</b> $(shell false) #1"""


def make(root, *words):
    installed = ["-o", "build/env.stamp", f"ENV={sys.prefix}"]
    environment = {**os.environ, "MAKEFLAGS": "", "WINDOW": "3"}
    return subprocess.run(
        ["make", *installed, "report", *words],
        cwd=root,
        env=environment,
        capture_output=True,
        text=True,
    )


@pytest.fixture
def table(rng):
    dates = np.datetime64("2020-01-01") + np.sort(rng.integers(1500, size=300))
    columns = {"Date, local": dates, MARK: rng.pareto(2, 300).round(3)}
    columns |= {x: rng.uniform(1, 2, 300).round(3) for x in ("2020.1", "2020.10", "1.50", "x")}
    return pd.DataFrame(columns | {"kind": ["<i>a</i>"] * 200 + ["b"] * 98 + ["c"] * 2})


@pytest.fixture
def path(table, tmp_path):
    table.to_csv(path := tmp_path / 'Q1\'s "big", $5 {losses}.csv', index=False)
    return path


def test_one_command_makes_one_page_that_leads_with_the_answer(root, path, table):
    output = path.with_name("my $report.html")
    words = [f"FILE={path}", "COORDS=Date, local", f"MARK={MARK}", f"OUTPUT={output}"]
    done = make(root, *words, "EXPOSURE=2020.10", "BY=kind", "CONFIDENCE_LEVEL=0.9")
    assert done.returncode == 0, done.stderr
    page = output.read_text("utf-8")
    assert not re.search(r"<(script|link|pre|b|i)\b|(src|href)=\"(?!data:)", page)
    assert page.count("<img") == 4 and str(path.parent) not in page

    text = html.unescape(re.sub(r"<[^>]*>", "", page.partition("<body>")[2])).strip()
    assert text.startswith(f"The mean of {MARK} per unit of 2020.10 is estimated at ")
    estimate = float(re.search(r"estimated at ([\d.]+), with a 90%", text)[1])
    assert estimate == pytest.approx(table[MARK].sum() / table["2020.10"].sum(), abs=5e-4)
    parts = ["How far to trust", "What was read", "300 used", "By kind", "Too small"]
    parts += ["not adjusted for multiplicity", "Where the values lie", "Other methods"]
    assert (places := [text.index(part) for part in parts]) == sorted(places)


def test_a_failure_gives_the_readers_message_and_keeps_the_old_report(root, path):
    (output := path.with_name("old.html")).write_text("old")
    done = make(root, f"FILE={path}", "COORDS=x", "MARK=Loss", f"OUTPUT={output}")
    assert done.returncode != 0 and "no column 'Loss'" in done.stderr
    assert "Traceback" not in done.stderr + done.stdout and output.read_text() == "old"


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"EXPOSUR": "years"}, "Unknown parameter EXPOSUR"),
        ({"MARK": ""}, "Give MARK"),
        ({"OUTPUT": "a.csv"}, "OUTPUT must be an .html file"),
    ],
)
def test_bad_parameters_are_refused_at_once(changes, message):
    with pytest.raises(SystemExit, match=message):
        command.write({"FILE": "a.csv", "COORDS": "x", "MARK": "z"} | changes)


def test_a_name_that_arrives_as_a_number(path):
    assert report.read(path, "x", 1.5).pattern.provenance.mark == "1.50"
    assert report.read(path, "2020.10,x", "1.50").pattern.provenance.coords == ("2020.10", "x")
    for coords, mark in (("x", 2020.1), (2020.1, "x"), ("[2020.10, 1.50]", "x")):
        with pytest.raises(ValueError, match=r"'2020.1' or '2020.10'.* -r "):
            report.read(path, coords, mark)


@pytest.mark.parametrize("coords", ["Date, local,x", '["Date, local", "x"]', ["Date, local", "x"]])
def test_a_comma_within_a_name(coords, path):
    assert report.read(path, coords, "1.50").pattern.provenance.coords == ("Date, local", "x")


def test_windows_and_codes_given_as_text(path, table):
    assert report.read(path, "x,1.50", MARK, window="0,0,3,4").pattern.window.volume == 12
    dated = report.read(path, "Date, local", MARK, window="2020-01-01,2025-01-01").pattern
    assert 1827 <= dated.window.volume <= 1828
    codes = f"{table[MARK][0]},-999"
    pattern = report.read(path, "x", MARK, missing_codes=codes, missing="drop").pattern
    left_out = (table[MARK] == table[MARK][0]).sum()
    assert (
        f"{300 - left_out} used; {left_out} left out"
        in dict(wording.what_was_read(pattern, ""))["Rows"]
    )
    with pytest.raises(ValueError, match="at most 60 groups"):
        report.read(path, "x", MARK, by="1.50")


def test_each_group_is_compared_with_the_largest(rng):
    labels = np.repeat(["high", "most", "", "flat"], [80, 200, 3, 10])
    marks = np.where(labels == "flat", 1, rng.normal(size=293) + 5 * (labels == "high"))
    times, window = rng.random(293), smpp.Box(0, 1)
    table = groups.compared(smpp.mean_interval(smpp.Pattern(times, marks, window)), labels)
    assert table.group.tolist() == ["most", "high", "flat", "(blank)"]
    high, most = (
        smpp.Pattern(times[labels == x], marks[labels == x], window) for x in ("high", "most")
    )
    expected = smpp.difference_interval(high, most).confidence_interval
    assert np.allclose(table.loc[1, ["difference low", "difference high"]].tolist(), expected)
    assert table.trust[2:].tolist() == ["No interval", "Too small for an interval"]
    assert groups.finding(table) == "Higher than the largest group, most: high."
    assert "The marks are constant (all 1): flat." in groups.causes(table)


def test_the_verdict_follows_the_warnings(rng):
    cases = [
        (rng.normal(size=500), wording.GOOD),
        (np.arange(500.0), wording.CARE),
        (rng.pareto(0.6, 500), wording.BAD),
        (rng.normal(size=9), wording.BAD),
        (np.r_[np.zeros(499), 5], wording.BAD),
    ]
    for marks, grade in cases:
        result = smpp.mean_interval(smpp.Pattern(range(len(marks)), marks))
        assert wording.verdict(result)[0] == grade
        assert "over 10" not in " ".join(wording.reasons(result))


@given(st.floats(-1e3, 1e3), st.floats(1e-6, 1e3), st.floats(1, 50), st.integers(-30, 30))
def test_rounding_moves_no_figure_by_a_twentieth_of_the_margin(estimate, margin, skew, power):
    values = np.array([estimate, estimate - margin, estimate + skew * margin]) * 10.0**power
    shown = [float(x.replace(",", "").replace("−", "-")) for x in wording.figures(*values)]
    assert np.abs(shown - values).max() <= 0.051 * margin * 10.0**power
