import html
import re

import numpy as np
import pandas as pd
import pytest

from smpp._report import command


@pytest.fixture
def mark():
    return """US$ "net", <b>it's</b> $(shell false) #1"""


@pytest.fixture
def table(rng, mark):
    dates = np.datetime64("2020-01-01") + np.sort(rng.integers(1500, size=300))
    columns = {"Date, local": dates, mark: rng.pareto(2, 300).round(3)}
    columns |= {x: rng.uniform(1, 2, 300).round(3) for x in ("2020.1", "2020.10", "1.50", "x")}
    return pd.DataFrame(columns | {"kind": ["<i>a</i>"] * 200 + ["=1+1"] * 98 + ["c, d"] * 2})


@pytest.fixture
def path(table, tmp_path):
    table.to_csv(path := tmp_path / 'Q1\'s "big", $5 {losses}.csv', index=False)
    return path


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Runs `smpp report` in an empty folder, and gives what it printed."""
    monkeypatch.chdir(tmp_path)

    def run(*words):
        command.main(["report", *map(str, words)])
        return capsys.readouterr().out

    return run


@pytest.fixture
def words_of():
    """Gives the words on a page."""
    return lambda page: " ".join(
        html.unescape(re.sub(r"<[^>]*>", "", page.split("<body>")[-1])).split()
    )
