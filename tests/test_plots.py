import io

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

import smpp
from smpp import plots

NAME = r"<b>cost $\frac$ & US$</b>"


@pytest.fixture(params=[["when"], ["x", "y"], ["x", "y", "when"]])
def pattern(request, rng):
    frame = pd.DataFrame({"x": rng.random(200), "y": rng.random(200), NAME: rng.pareto(1.2, 200)})
    frame["when"] = pd.date_range("2020-01-01", periods=200)
    yield smpp.read_pattern(frame, coords=request.param, mark=NAME)
    plt.close("all")


def test_the_users_text_stays_text(pattern):
    result = smpp.mean_interval(pattern)
    assert "<b>" not in result._repr_html_() and "&lt;b&gt;cost" in result._repr_html_()
    for ax in (result.plot(), plots.pattern(pattern), plots.tail(result)):
        ax.figure.savefig(io.BytesIO())  # As mathematics, the name would fail to parse.
        assert any(NAME in x.get_xlabel() + x.get_ylabel() for x in ax.figure.axes)


@pytest.mark.parametrize("alternative", ["two-sided", "less"])
def test_the_plot_shows_the_interval_on_the_axes_given(pattern, alternative):
    result, ax = smpp.mean_interval(pattern, method="symmetric", alternative=alternative), plt.gca()
    assert result.plot(ax) is ax
    band = ax.patches[0]
    assert np.isclose(band.get_y() + band.get_height(), result.confidence_interval.high)
    assert result.block_ratio in ax.lines[0].get_xdata()
