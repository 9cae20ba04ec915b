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
    for ax in (
        result.plot(),
        plots.pattern(pattern),
        plots.tail(result),
        plots.concentration(pattern),
    ):
        ax.figure.savefig(io.BytesIO())  # As mathematics, the name would fail to parse.
        assert any(NAME in x.get_xlabel() + x.get_ylabel() for x in ax.figure.axes)


@pytest.mark.parametrize("alternative", ["two-sided", "less"])
def test_the_plot_shows_the_interval_on_the_axes_given(pattern, alternative):
    result, ax = smpp.mean_interval(pattern, method="symmetric", alternative=alternative), plt.gca()
    assert result.plot(ax) is ax
    band = ax.patches[0]
    assert np.isclose(band.get_y() + band.get_height(), result.confidence_interval.high)
    assert result.block_ratio in ax.lines[0].get_xdata()


@pytest.mark.parametrize("sign", [1, -1])
def test_the_fitted_tail_has_the_printed_index_and_follows_the_data(sign, rng):
    result = smpp.mean_interval(smpp.Pattern(range(20_000), sign * (1 + rng.pareto(1.5, 20_000))))
    dots, fitted, no_mean = plots.tail(result).lines
    index = result.tail_index.estimate
    assert fitted.get_label() == f"fitted: index {index:.2g}"
    x, y = np.log(fitted.get_data())
    assert (y[-1] - y[-2]) / (x[-1] - x[-2]) == pytest.approx(-index, rel=0.03)
    place, share = (np.array(values) for values in dots.get_data())
    used = (place > np.exp(x[0])) & (share > 25 / 20_000)
    # The logarithm of a count k has a standard error of about 1/√k.
    gaps = np.interp(np.log(place[used]), x, y) - np.log(share[used])
    assert (np.abs(gaps) * np.sqrt(20_000 * share[used]) < 3).all()
    assert no_mean.get_ydata()[-1] > 2 * fitted.get_ydata()[-1]
    plt.close("all")


def test_concentration_is_the_share_of_the_largest():
    shares, carried = plots.concentration(smpp.Pattern(range(4), [1, -6, 2, 1])).lines[0].get_data()
    assert np.allclose([shares, carried], [[0.25, 0.5, 0.75, 1], [0.6, 0.8, 0.9, 1]])
    plt.close("all")


@pytest.mark.parametrize(
    "marks", [[0, 0, 0, 5], [1, 1, 2, 2], [-3, -1, -1, -1], [1e9, 1e9 + 1, 1e9 + 2, 1e9 + 7]]
)
@pytest.mark.parametrize("exposure", [None, [1, 2, 3, 5]])
def test_awkward_marks_are_drawn_without_a_warning(marks, exposure, recwarn):
    pattern = smpp.Pattern([[0, 0], [1, 2], [2, 1], [3, 3]], marks, exposure=exposure)
    result, (figure, axes) = smpp.mean_interval(pattern), plt.subplots(3)
    assert plots.pattern(pattern, axes[0]) is axes[0] and plots.tail(result, axes[1]) is axes[1]
    assert result.plot(axes[2]) is axes[2]
    figure.savefig(io.BytesIO(), dpi=20)
    plt.close("all")
    assert [str(x.message) for x in recwarn] == []


def test_no_negative_mean_is_drawn_for_positive_marks(rng):
    result = smpp.mean_interval(smpp.Pattern(rng.random((100, 2)), rng.pareto(0.8, 100)))
    assert result.plot().get_ylim()[0] >= 0
    plt.close("all")


@pytest.mark.parametrize(("least", "scale"), [(1e3, "log"), (0, "symlog"), (-1e6, "symlog")])
def test_one_huge_mark_does_not_flatten_a_timeline(least, scale, rng):
    marks = np.r_[least, rng.lognormal(11, 1, 200), 6e7]
    ax = plots.pattern(smpp.Pattern(range(202), marks))
    ax.figure.canvas.draw()
    heights = ax.transLimits.transform(ax.transScale.transform(np.c_[marks, marks]))[:, 1]
    assert ax.get_yscale() == scale and np.ptp(np.quantile(heights, [0.05, 0.95])) > 0.15
    assert "10M" in [x.get_text() for x in ax.get_yticklabels()]
    plt.close("all")
