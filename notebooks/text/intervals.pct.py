# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # An interval that covers
#
# **Which interval should an analyst use?** The paper's methods hang on a block ratio, and were tried
# only on symmetric tails. Losses, fires and earthquakes have one-sided ones. This notebook measures
# `smpp.mean_interval` with no tuning, beside the usual tools, and shows where it fails too.
#
# Its default, `"auto"`, is a t interval whose standard error comes from the widest-scale variation in
# the window, stretched on the side of the heavier tail. [Choosing a method](../docs/methods.md) gives
# the construction. Everything here is at nominal 0.95, with the lattice simulator.
#
# The default run is a quick, noisy one. The full one is in `figures/`: [all methods](../figures/intervals_methods.png)
# and ["auto" against its targets](../figures/intervals_targets.png).

# %% tags=["parameters"]
alpha = 1.4  # in (1, 2]; with beta, one more setting of your own in the first comparison
beta = 0.5  # in [-1, 1]
seed = 5
replicates = 100  # `make` uses 2000; the comparison of all methods uses a fifth as many
output_dir = ""  # a folder for the figures and tables; empty saves nothing

# %%
from collections import namedtuple
from itertools import product

import numpy as np
import pandas as pd
from arch import bootstrap
from scipy import stats

import smpp
from smpp.compendium import Z, begin, cube, for_each, panels, show, t_interval

run, rng = begin("intervals", output_dir, alpha=alpha, beta=beta, seed=seed, replicates=replicates)
square, VOLATILITY = cube(10, 2), ", minimum volatility"
Setting = namedtuple("Setting", "name marks window intensity", defaults=[1.0])


def stable(alpha, beta, points, dim=2):
    field = smpp.StableField(alpha, beta, psi=smpp.GaussianFilter(dim))
    name = f"α = {alpha}, β = {beta}, N = {points}" + f", d = {dim}" * (dim != 2)
    return Setting(name, field, cube(points ** (1 / dim), dim))


def independent(name, law, points):
    return Setting(f"{name}, N = {points}", law, cube(points**0.5, 2))


def draw(setting, rng):
    """Poisson points, marked by a field, or in a square independently from a SciPy law."""
    _, marks, window, intensity = setting
    if isinstance(marks, smpp.StableField):
        return marks.sample(window, intensity=intensity, rng=rng)
    n = rng.poisson(intensity * window.volume)
    return smpp.Pattern(rng.random((n, 2)) * window.upper, marks.rvs(n, rng), window)


def mean_and_index(marks):
    if isinstance(marks, smpp.StableField):
        return marks.mean, marks.alpha
    return marks.mean(), min(marks.args[0], 2) if marks.dist.name in ("pareto", "t") else 2


# %%
def steadiest_ratio(pattern):
    """The block ratio whose interval's ends vary least among its neighbours."""
    n = len(pattern)
    shares = np.geomspace(max(n**0.25, 3) / n, n**-0.25, 11)
    ratios = [float(f"{c:.3g}") for c in shares ** (1 / pattern.window.dim)]
    blocks = [smpp.subsampling_distribution(pattern, c, n_blocks=1024, rng=0) for c in ratios]
    runs = np.lib.stride_tricks.sliding_window_view([x.ppf([0.025, 0.975]) for x in blocks], 3, 0)
    with np.errstate(invalid="ignore"):
        return ratios[1 + np.argmin(np.nan_to_num(runs.std(axis=2).sum(axis=1), nan=np.inf))]


def interval(name, pattern, index, rng):
    marks = pattern.marks
    if name == "ordinary t":
        return t_interval(marks)
    if name == "bootstrap":
        return stats.bootstrap((marks,), np.mean, n_resamples=499, rng=rng).confidence_interval
    if name == "stationary bootstrap":
        series = marks[np.argsort(pattern.points[:, 0])]
        length = max(bootstrap.optimal_block_length(series).stationary.iloc[0], 1)
        resampler = bootstrap.StationaryBootstrap(length, series, seed=rng)
        return resampler.conf_int(np.mean, 499, method="percentile").ravel()
    method = name.removesuffix(VOLATILITY)
    c = steadiest_ratio(pattern) if method != name else None
    known = index if method == "known-alpha" else None
    return smpp.mean_interval(
        pattern, method=method, block_ratio=c, alpha=known
    ).confidence_interval


# %%
def measure(setting, names, replicates, rng):
    """A row for each method. The first is "auto", which also has other levels and its warnings."""
    names = [x for x in names if x != "stationary bootstrap" or setting.window.dim == 1]
    (mean, index), ends, warned = mean_and_index(setting.marks), [], []
    for _ in range(replicates):
        pattern = draw(setting, rng)
        auto = [smpp.mean_interval(pattern, confidence_level=x) for x in (0.9, 0.99, 0.95)]
        others = [interval(name, pattern, index, rng) for name in names[1:]]
        ends.append([x.confidence_interval for x in auto] + others)
        warned.append(bool(auto[-1].warnings))
    low, high = np.transpose(ends)
    covered, widths = (low <= mean) & (mean <= high), np.median(high - low, axis=1)
    rows = [
        dict(setting=setting.name, method=name, coverage=covered[k].mean(), width=widths[k])
        for k, name in enumerate(names, 2)
    ]
    rows[0] |= {"at 0.90": covered[0].mean(), "at 0.99": covered[1].mean()}
    rows[0] |= {"lower bound": np.mean(low[0] <= mean), "upper bound": np.mean(mean <= high[0])}
    rows[0] |= {"warns": np.mean(warned), "covers or warns": np.mean(covered[2] | warned)}
    return rows


def compare(settings, names, replicates, rng):
    found = for_each(settings, lambda setting, rng: measure(setting, names, replicates, rng), rng)
    return pd.DataFrame([row for rows in found.values() for row in rows])


# %% [markdown]
# ## Every method, side by side
#
# The subsampling methods choose their own block ratio. "known-alpha" is given the true α. The
# bootstraps are SciPy's (BCa) and, on a line, arch's stationary bootstrap with its own block length.

# %%
settings = [stable(*x) for x in [(1.2, 0, 100), (1.8, 0, 100), (1.5, 1, 100), (1.3, 1, 1000)]]
settings += [stable(1.5, 1, 300, dim=1), independent("Pareto 1.5", stats.pareto(1.5), 300)]
settings += [independent("normal", stats.norm(), 300)]
if smpp.StableField(alpha, beta).alpha > 1:
    settings = list({x.name: x for x in [*settings, stable(alpha, beta, 100)]}.values())
else:
    print("An interval for the mean needs α > 1, or there is no mean: your setting is left out.")
methods = ["auto", "tiles", "symmetric", "self-normalized", "self-normalized" + VOLATILITY]
methods += ["known-alpha", "estimated-alpha", "ordinary t", "bootstrap", "stationary bootstrap"]
fewer = max(replicates // 5, 10)
everything = compare(settings, methods, fewer, rng)[["setting", "method", "coverage", "width"]]
auto_width = everything.query("method == 'auto'").set_index("setting").width
everything["relative width"] = everything.width / everything.setting.map(auto_width)
run.table("methods", everything)
run.numbers(replicates=replicates, comparison_replicates=fewer)

# %%
fig, axes = panels(2, 1, height=7.2, sharex=True)
names = [x.name for x in settings]
looks = {"coverage": ("RdYlBu", 0.3, 1), "relative width": ("Purples", 0, 1.5)}
for ax, (column, (colours, low, high)) in zip(axes, looks.items(), strict=True):
    grid = everything.pivot(index="method", columns="setting", values=column).loc[methods, names]
    ax.imshow(grid, colours, vmin=low, vmax=high, aspect="auto", alpha=0.55)
    for (i, j), value in np.ndenumerate(grid):
        ax.text(j, i, "" if np.isnan(value) else f"{value:.2f}", ha="center", va="center", size=9)
    ax.set_yticks(range(len(methods)), methods)
axes[1].set_xticks(range(len(names)), [name.replace(", ", "\n") for name in names])
axes[0].set_title(f"coverage in {fewer} replicates (standard error up to {0.5 / fewer**0.5:.3f})")
axes[1].set_title('median width, over that of "auto"')
run.figure("methods", fig)

mean_coverage = everything.groupby("method").coverage.mean()
assert mean_coverage["auto"] > mean_coverage[["ordinary t", "bootstrap"]].max()

# %% [markdown]
# The ordinary interval and the bootstrap are narrow because they are wrong. Tiles handle dependence, but
# not skew. A block ratio calibrated to the width of "auto" covers more often than the one of minimum
# volatility, so that is what `block_ratio=None` does.
#
# ## "auto" in the settings it was built for
#
# These are the paper's 18 symmetric settings, totally skewed fields, and independent marks. The
# constants of "auto" were tuned on such settings, with other seeds. Each has a range to stay in.

# %%
regions, targets = {"square": square, "rectangle": smpp.Box([0, 0], [5, 20])}, []
for (name, window), index in product(regions.items(), np.arange(11, 20) / 10):
    setting = Setting(f"α = {index}, {name}", smpp.StableField(index), window)
    targets.append(("symmetric", setting, 0.925, 0.985))
for points, index in product((100, 1000), (1.3, 1.5, 1.7, 1.9)):
    least = 0.92 if points == 1000 else 0.84 if index == 1.3 else 0.90
    targets.append(("skewed", stable(index, 1, points), least, 1))
for points, index in product((100, 1000), (1.3, 1.5, 1.9, 3)):
    setting = independent(f"Pareto {index}", stats.pareto(index), points)
    targets.append(("independent", setting, 0.92, 0.99))
targets.append(("independent", independent("normal", stats.norm(), 1000), 0.935, 0.975))


def measured(settings):
    rows = compare(settings, ["auto", "tiles", "ordinary t"], replicates, rng).set_index("setting")
    auto, tiles, ordinary = (rows[rows.method == name] for name in rows.method.unique())
    extra = {"tiles": tiles.coverage, "ordinary t": ordinary.coverage}
    extra |= {"width / tiles": auto.width / tiles.width, "width / t": auto.width / ordinary.width}
    return auto.assign(**extra).drop(columns=["method", "width"]).reset_index()


# %%
groups, settings, least, most = zip(*targets, strict=True)
built_for = run.table("targets", measured(settings).assign(group=groups, least=least, most=most))
fig, ax = panels(height=6.6)
ax.barh(built_for.setting, np.subtract(most, least), left=least, color="0.88", label="target")
for column, marker in (("coverage", "o"), ("tiles", "s"), ("ordinary t", "x")):
    ax.plot(built_for[column], built_for.setting, marker, label=column.replace("coverage", "auto"))
bars = 2 * np.sqrt(built_for.coverage * (1 - built_for.coverage) / replicates)
ax.errorbar(built_for.coverage, built_for.setting, xerr=bars, fmt="none", zorder=3)
ax.axvline(0.95, color="black", linestyle=":", linewidth=0.8)
ax.set(
    xlabel=f"coverage at nominal 0.95 in {replicates} replicates (bars: two standard errors)",
    ylim=(len(targets), -1),
)
fig.legend(loc="outside upper center", ncols=4)
run.figure("targets", fig)

error = np.sqrt(built_for.least * (1 - built_for.least) / replicates)
assert built_for.coverage.between(built_for.least - Z * error, built_for.most + Z * error).all()
if replicates >= 2000:  # A median width is then good to about 2%.
    symmetric, normal = built_for[built_for.group == "symmetric"], built_for.iloc[-1]
    assert (
        symmetric["width / tiles"] < np.where(symmetric.setting.str.contains("1.9"), 1.3, 2.3)
    ).all()
    assert normal["width / t"] < 1.4 and normal.warns < 0.1

# %% [markdown]
# The table adds other levels, the two one-sided 95% bounds, and how often the result carries a warning.

# %%
columns = ["setting", "coverage", "at 0.90", "at 0.99", "lower bound", "upper bound", "warns"]
columns += ["width / tiles", "width / t"]
show(built_for[columns])

# %% [markdown]
# With a one-sided tail, nearly all misses fall on its side: the upper bound covers less often than
# the lower one.
#
# ## Other dimensions, filters, intensities, windows and tails

# %%
ell = smpp.Polygon([(0, 0), (24, 0), (24, 8), (8, 8), (8, 24), (0, 24)])
others = []
for index, skew in ((1.7, 0), (1.5, 1)):
    others += [stable(index, skew, n, dim) for n, dim in ((100, 1), (1000, 1), (1000, 3))]
    variants = {
        "exponential filter": (smpp.ExponentialFilter(), cube(15, 2), 1),
        "ball filter, disc": (smpp.BallFilter(), smpp.Ball([0, 0], 8), 1),
        "r = 0.25": (smpp.GaussianFilter(), cube(20, 2), 0.25),
        "r = 4": (smpp.GaussianFilter(), square, 4),
        "L-shaped window": (smpp.GaussianFilter(), ell, 1),
    }
    for name, (psi, window, r) in variants.items():
        field = smpp.StableField(index, skew, psi=psi)
        others.append(Setting(f"α = {index}, β = {skew}, {name}", field, window, r))
laws = {"lognormal": stats.lognorm(1.5), "Student 1.5": stats.t(1.5), "gamma 0.3": stats.gamma(0.3)}
others += [independent(name, law, 300) for name, law in laws.items()]
others += [stable(1.4, -0.6, 400), stable(2, 0, 400)]
show(run.table("others", measured(others))[columns])

# %% [markdown]
# ## Where it fails
#
# With a one-sided tail of index near 1, most of the mean lies in values too rare to have been seen. With
# dependence as long as the window, the pattern is in effect one observation. No interval can repair
# either; the result can only warn.

# %%
wide = smpp.StableField(1.7, psi=smpp.GaussianFilter(scale=10))
hard = [stable(1.1, 1, 1000), stable(1.1, 1, 100), stable(1.2, 1, 100)]
hard += [independent("Pareto 1.1", stats.pareto(1.1), 1000), stable(1.9, 0, 200, dim=3)]
hard += [Setting("α = 1.7, filter half as wide as the window", wide, cube(20, 2))]
failures = run.table("failures", measured(hard))
show(failures[["setting", "coverage", "tiles", "ordinary t", "warns", "covers or warns"]])
assert failures["covers or warns"][0] > 0.9 - Z * np.sqrt(0.09 / replicates)

# %% [markdown]
# The worst case is a small, totally skewed sample with α near 1 that happens to hold no extreme value.
# It looks harmless, so it neither covers nor warns. If you know that your field has such a tail, do not
# trust the upper end. To try your own file, go on to [your data](your_data.ipynb).
