"""The explorer's picture, and the sliders that redraw it."""

from typing import Any

import ipywidgets as widgets
import numpy as np
from matplotlib.figure import Figure

from .. import plots
from .._fields.field import StableField
from .._geometry.patterns import Pattern
from .._geometry.windows import Ball, Box
from .._intervals import mean_interval
from .._subsampling import subsampling_distribution
from .._support.drawing import BLUE, RED
from . import style
from .comparison import t_interval

SHAPES = {
    "square": lambda side: Box([-side / 2] * 2, [side / 2] * 2),
    "rectangle": lambda side: Box([-side / 4, -side], [side / 4, side]),
    "disc": lambda side: Ball([0, 0], side / np.sqrt(np.pi)),
}


def picture(alpha: float, beta: float, shape: str, side: float, c: float, seed: int) -> Figure:
    """A pattern in a window of area side², its subsampling distribution, and its intervals."""
    window = SHAPES[shape](side)
    field = StableField(alpha, beta)
    points = field.sample(window, rng=seed).points
    pattern = Pattern(points, field.at(points, rng=seed), window)
    figure, (left, middle, right) = style.panels(1, 3, height=3.2, width_ratios=[1.25, 1, 1])
    plots.pattern(pattern, left).set_title(f"{len(pattern)} points, and one block")
    plots.outline(window.scaled(c), left, color=RED, linewidth=1.5)

    grid = np.linspace(-15, 15, 301)
    middle.step(grid, subsampling_distribution(pattern, c).cdf(grid), color=RED)
    middle.hlines([0.025, 0.975], -15, 15, color="0.4", linestyle=":", linewidth=0.8)
    middle.set(xlabel="self-normalised root", ylabel="L", title="subsampling distribution")

    paper = mean_interval(pattern, method="self-normalized", block_ratio=c)
    intervals = {
        "auto": (mean_interval(pattern).confidence_interval, BLUE),
        "Method 2": (paper.confidence_interval, RED),
        "ordinary t": (t_interval(pattern.marks), "0.4"),
    }
    reach = 2 * np.abs(intervals["auto"][0]).max()
    for name, (ends, colour) in intervals.items():
        shown = np.clip(ends, -reach, reach)
        right.plot(shown, [name] * 2, color=colour, linewidth=4, solid_capstyle="butt")
        for end in shown[np.abs(shown) == reach]:
            right.plot(end, name, ">" if end > 0 else "<", color=colour, markersize=10)
    right.axvline(0, color="black", linewidth=0.8)
    truth = "the true mean is 0" if alpha > 1 else "α ≤ 1: there is no mean"
    right.set(xlabel=truth, title="95% intervals", ylim=(-0.5, 2.5))
    return figure


def sliders(alpha: float, beta: float, shape: str, side: float, c: float, seed: int) -> Any:
    """Controls that start at these values, above the picture that they redraw."""
    controls = {
        "alpha": widgets.FloatSlider(alpha, min=0.6, max=2, step=0.05, description="α"),
        "beta": widgets.FloatSlider(beta, min=-1, max=1, step=0.1, description="β"),
        "c": widgets.FloatSlider(c, min=0.05, max=0.6, step=0.01, description="c"),
        "side": widgets.FloatSlider(side, min=6, max=40, step=1, description="size"),
        "shape": widgets.SelectionSlider(options=list(SHAPES), value=shape, description="window"),
        "seed": widgets.IntSlider(seed, min=0, max=max(seed, 50), description="seed"),
    }
    image = widgets.Image(format="png", layout={"width": "100%", "max_width": "860px"})

    def redraw(_: Any = None) -> None:
        image.value = style.png(picture(**{name: x.value for name, x in controls.items()}))

    for control in controls.values():
        control.observe(redraw, "value")
    redraw()
    row = widgets.HBox(list(controls.values()), layout={"flex_flow": "row wrap"})
    return widgets.VBox([row, image])
