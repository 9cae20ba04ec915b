"""The pictures that the notebooks on Theorems 1 and 2 have in common."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib import ticker
from matplotlib.axes import Axes

from .._core.stable.law import StableLaw
from .._core.support.checks import Floats

_LEVELS = np.linspace(0.02, 0.98, 33)


def quantile_plot(
    samples: dict[str, Floats], law: StableLaw, name: str, ax: Axes, rivals: dict[str, StableLaw]
) -> None:
    """Draw quantiles, from 2% to 98%, against those of a law.

    Parameters
    ----------
    samples : dict
        Draws, by their label.
    law : StableLaw
    name : str
        Of the law, for the axis.
    ax : matplotlib.axes.Axes
    rivals : dict
        Other laws, by their label.

    Examples
    --------
    >>> import smpp
    >>> from smpp.compendium import panels, png
    >>> law, (figure, ax) = StableLaw(2), panels()
    >>> quantile_plot({"draws": law.sample(99, 1)}, law, "S", ax, {})
    >>> content = png(figure)
    """
    expected = law.ppf(_LEVELS)
    for label, draws in samples.items():
        ax.plot(expected, np.quantile(draws, _LEVELS), "o", markersize=3, label=label)
    ax.plot(expected, expected, "k-", linewidth=0.8, label="the limit")
    for label, rival in rivals.items():
        ax.plot(expected, rival.ppf(_LEVELS), "k:", label=label)
    if expected[0] > 0:
        ax.set(xscale="log", yscale="log")
    ax.set(xlabel=f"quantile of the limit {name}", ylabel="quantile")


def distance_plot(table: pd.DataFrame, by: str, noise: float, ax: Axes) -> None:
    """Draw the distances from two limits against the window's size.

    Parameters
    ----------
    table : pandas.DataFrame
        With the columns n, S and U.
    by : str
        A column with a colour for each of its values.
    noise : float
        The distance that chance allows.
    ax : matplotlib.axes.Axes

    Examples
    --------
    >>> import smpp
    >>> from smpp.compendium import panels, png
    >>> figure, ax = panels()
    >>> distance_plot(pd.DataFrame(dict(r=1, n=[4, 8], S=0.1, U=0.2)), "r", 0.05, ax)
    >>> content = png(figure)
    """
    for number, (label, rows) in enumerate(table.groupby(by, sort=False)):
        ax.plot(rows.n, rows.S, "o-", color=f"C{number}", label=f"{by}: {label}")
        ax.plot(rows.n, rows.U, "s--", color=f"C{number}", markerfacecolor="white")
    ax.axhspan(0, noise, color="0.9", label="sampling noise")
    ax.set(xscale="log", xlabel="n", ylabel="largest gap (S solid, U dashed)", ylim=(0, None))
    ax.set_xticks(table.n.unique(), table.n.unique())
    ax.xaxis.set_minor_locator(ticker.NullLocator())
    ax.legend()


def transform_plot(table: pd.DataFrame, rival: str, axes: Sequence[Axes]) -> None:
    """Draw a simulated transform against its limit and a rival.

    Parameters
    ----------
    table : pandas.DataFrame
        From `transform_table`, with an added column "rival".
    rival : str
        That column's label.
    axes : pair of matplotlib.axes.Axes
        For the real and the imaginary part.

    Examples
    --------
    >>> import smpp
    >>> law = smpp.continuous_limit(smpp.StableField(1.5), smpp.Box([0, 0], [1, 1]))
    >>> table = smpp.compendium.transform_table(law.sample(500, rng=1), law)
    >>> figure, axes = smpp.compendium.panels(1, 2)
    >>> transform_plot(table.assign(rival=table.limit**2), "twice the volume", axes)
    >>> content = smpp.compendium.png(figure)
    """
    for ax, part, name in zip(axes, (np.real, np.imag), ("real", "imaginary"), strict=True):
        for number, (gamma, rows) in enumerate(table.groupby("gamma")):
            limit, colour = part(rows.limit), f"C{number}"
            ax.plot(rows.theta, limit, color=colour, label=f"γ = {gamma:.2g}" * (ax is axes[0]))
            band = limit - rows.allowed, limit + rows.allowed
            ax.fill_between(rows.theta, *band, color=colour, alpha=0.15, linewidth=0)
            ax.plot(rows.theta, part(rows.simulated), "o", color=colour)
            ax.plot(rows.theta, part(rows.rival), ":", color=colour)
        ax.set(xlabel="θ", ylabel=f"{name} part")
    axes[0].plot([], "ko", label="simulated")
    axes[0].plot([], "k:", label=rival)
    axes[0].get_figure().legend(loc="outside lower center", ncols=5)  # type: ignore[union-attr]
