# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Where the default's constants come from
#
# **Which numbers in `"auto"` are tuned, on what, and how much does each matter?** This notebook derives
# all of them from simulated laws. It uses no real data, and none of the settings on which the
# [intervals notebook](intervals.ipynb) then tests the result. [Choosing a method](../docs/methods.md)
# shows where each constant enters.
#
# The default run is a small one, which shows the method and checks the library's values against it. Its
# own values scatter widely, since it has only a few settings of each kind.
# `make calibrate` does the full run, whose [result](../figures/calibration_constants.csv) a test holds
# equal to `smpp/_intervals/auto/constants.py`.

# %% tags=["parameters"]
share = 0.08  # of each family's settings, in (0, 1]; `make calibrate` uses 1
replicates = 60  # `make calibrate` uses 300
seed = 10
output_dir = ""  # a folder for the figures and tables; empty saves nothing

# %%
import copy
from collections import namedtuple

import numpy as np
import pandas as pd
from scipy import optimize, stats

import smpp
from smpp.compendium import Checks, Z, begin, in_processes, panels, show, t_interval, trials

run, rng = begin("calibration", output_dir, share=share, replicates=replicates, seed=seed)
if not 0 < share <= 1:
    raise ValueError(f"share must be in (0, 1], got {share}")


# %% [markdown]
# ## The families
#
# A *setting* is a true mean and a way to draw a pattern. Its parameters are themselves drawn at random,
# so that no round value can be fitted. First come independent marks, from light tails to laws whose mean
# is mostly hidden in values that a sample seldom holds.

# %%
def between(rng, low, high):
    """Uniform on a logarithmic scale."""
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def law(kind, rng):
    index, bend = rng.uniform(1.25, 2.2), between(rng, 0.7, 3)
    light = [stats.lognorm(rng.uniform(0.3, 1.2)), stats.gamma(between(rng, 0.3, 5))]
    light += [stats.lomax(rng.uniform(2.5, 6))]
    laws = {
        "light": light,
        "symmetric": [stats.t(between(rng, 1.3, 30))],
        "moderate": [stats.lognorm(rng.uniform(0.8, 1.5)), stats.lomax(rng.uniform(2, 4))],
        "heavy": [stats.lognorm(rng.uniform(1.2, 2.2)), stats.lomax(index)],
        "borderline": [stats.lomax(rng.uniform(1.08, 1.25))],
        "capped": [stats.truncpareto(rng.uniform(0.65, 1.2), between(rng, 1e3, 1e5))],
        "hidden": [stats.truncpareto(rng.uniform(0.4, 1), between(rng, 1e3, 1e8))],
    }
    laws["moderate"].append(stats.weibull_min(rng.uniform(0.5, 1)))
    laws["heavy"].append(stats.burr12(bend, index / bend))
    laws["hidden"].append(stats.lognorm(rng.uniform(2.2, 3.5)))
    options = [x for name in kind.split() for x in laws[name]]
    return options[rng.integers(len(options))]


def independent(kind, fewest, most, rng):
    marks, n, dim = law(kind, rng), int(between(rng, fewest, most)), rng.choice([1, 1, 1, 2])
    return marks.mean(), lambda rng: smpp.Pattern(rng.random((n, dim)), marks.rvs(n, rng))


def zeros(rng):
    marks, expected = law("light heavy", rng), between(rng, 2, 100)
    n = max(int(expected / between(rng, 0.02, 0.3)), 30)

    def draw(rng):
        while not (count := rng.binomial(n, expected / n)):
            pass
        return smpp.Pattern(rng.random(n), np.pad(marks.rvs(count, rng), (0, n - count)))

    return marks.mean() * expected / n, draw


# %% [markdown]
# Then come dependent marks: the paper's fields, fields stretched along a random direction, and losses in
# towns that share a lognormal shock with their period, district, site, storm or a slanted layer, in up to two ways at once.

# %%
def field(slanted, rng):
    dim, beta = 2 if slanted else int(rng.choice([1, 2, 2, 2, 2, 3])), rng.choice([0, 0.5, 1, 1])
    alpha, stretch = rng.uniform(1.25 if beta else 1.1, 2), np.eye(dim)
    sides = np.full(dim, between(rng, *{1: (60, 600), 2: (8, 36), 3: (9, 13)}[dim]))
    if slanted:
        turn, sides = rng.uniform(0, np.pi), np.full(2, between(rng, 25, 45))
        stretch = np.array([[np.cos(turn), np.sin(turn)], [-np.sin(turn), np.cos(turn)]])
        stretch[:, 0] /= between(rng, 3, 20)
    elif dim == 2:
        sides *= between(rng, 1, 2) ** np.array([1, -1])
    n = int(np.clip(sides.prod() * between(rng, 0.4, 1.5), 60, 400 if dim == 3 else 1000))
    marks = smpp.StableField(alpha, beta, psi=smpp.GaussianFilter(dim))

    def draw(rng):
        points = rng.random((n, dim)) * sides
        return smpp.Pattern(points, marks.at(points @ stretch, rng=rng))

    return 0, draw


def shocks(rng):
    kinds = ["", "", "period", "district", "site", "storm", "layer"]
    kinds += ["period district", "period site"]
    ways, n = rng.choice(kinds).split(), int(between(rng, 300, 1500))
    own, *shared = rng.uniform(0.4, 1.2, 3)
    periods, across, towns = between(rng, 40, 600), between(rng, 8, 25), rng.random((30, 2))
    sites = int(between(rng, 40, n / 3)) if "site" in ways else 100 * n

    slant = stats.uniform_direction(3).rvs(random_state=rng)

    def draw(rng):
        site, time = np.unique(rng.integers(sites, size=n), return_inverse=True)[1], rng.random(n)
        place = (rng.choice(towns, n) + rng.normal(1, 0.07, (n, 2)))[site]
        groups = {"period": time * periods, "district": np.floor(place * across) @ [1, 75]}
        groups |= {"site": site, "storm": np.floor(place * 4) @ [30, 360] + time * 30}
        points = np.column_stack([place, time])
        groups["layer"] = (points @ slant + 5) * periods / 4
        marks = rng.lognormal(-(own**2) / 2, own, n)
        for way, spread in zip(ways, shared, strict=False):
            group = groups[way].astype(int)
            marks *= rng.lognormal(-(spread**2) / 2, spread, group.max() + 1)[group]
        return smpp.Pattern(points, marks)

    return 1, draw


# %%
families = {
    "light": (30, independent, "light", 60, 3000),
    "symmetric": (15, independent, "symmetric", 60, 3000),
    "moderate": (36, independent, "moderate", 60, 3000),
    "heavy": (66, independent, "heavy", 60, 3000),
    "capped": (24, independent, "capped", 60, 3000),
    "borderline": (15, independent, "borderline", 60, 3000),
    "hidden": (60, independent, "hidden", 60, 3000),
    "small": (24, independent, "light symmetric heavy", 15, 80),
    "large": (15, independent, "light heavy", 3000, 20_000),
    "zeros": (36, zeros),
    "fields": (105, field, False),
    "slanted": (30, field, True),
    "shocks": (42, shocks),
}
family, settings = [], []
for name, (count, make, *arguments) in families.items():
    for _ in range(max(round(share * count), 1)):
        family.append(name)
        settings.append(make(*arguments, rng))
family, truth = np.array(family), np.array([mean for mean, _ in settings])
print(f"{len(settings)} settings of {replicates} samples each")

# %% [markdown]
# ## The objective
#
# An end that should miss with chance $p$ misses in the share $\hat p$ of a setting's samples. The setting
# costs
#
# $$\text{mean of }\log(\text{width})\;+\;\lambda\sum_{p=0.025,\;0.05}\;\sum_{\text{both ends}}
# h\Big(\frac{(\hat p-p)_+}{0.025}\Big),\qquad h(x)=4\sqrt{4+x^2}-8,$$
#
# and the objective is the mean over the settings. Only misses beyond those that are due cost anything, and
# the level 0.05 stands for the one-sided 95% bounds. Huber's $h$ is $x^2$ near 0 and straight far out, so
# that a few hopeless settings do not decide the width of all the others. The price $\lambda$ is a judgement:
# at 0.3, an end that misses 0.05 where 0.025 is due costs about as much as 33% more width. A miss is
# counted by a steep but smooth step, so that an optimiser can follow the slope.
#
# Widths are measured against a *yardstick*, the default interval of version 0.1, on the same samples. It
# enters in two more ways.
#
# - In the borderline and hidden families no useful width reaches 0.95, and the result relies on its
#   warning. There an end is due to miss only as seldom as the yardstick's does.
# - Where the yardstick covered well, coverage is not to be bought with more width than it took. If such a
#   family's mean log width exceeds the yardstick's by $x$, the objective rises by $30x^2$.

# %%
PRICE, TAILS = 0.3, (0.025, 0.05)
HOPELESS, SERVED = ["borderline", "hidden"], ["light", "moderate", "heavy", "small", "fields"]
Sample = namedtuple("Sample", "measures quantiles errors room yardstick")


def measured(variants, rng):
    """The same samples of every setting, measured with each variant of the constants."""

    def task(setting, rng):
        patterns = [setting[1](rng) for _ in range(replicates)]
        margins = np.stack([trials.yardstick(pattern, TAILS) for pattern in patterns], axis=-1)
        return margins, *trials.measure(patterns, variants)

    found = in_processes(settings, task, copy.deepcopy(rng))
    yardsticks, *parts = zip(*found, strict=True)
    joined = [trials.Measures(*map(np.hstack, zip(*x, strict=True))) for x in parts]
    errors = [[1], [-1]] * (joined[0].mean - truth.repeat(replicates))
    room = np.where(joined[0].lowest >= 0, joined[0].mean, np.inf)  # The lower end stops at 0.
    sample = Sample(None, None, errors, room, None)
    sample = sample._replace(yardstick=outcome(sample, np.concatenate(yardsticks, axis=-1)))
    quantiles = ([stats.t.isf(p, x.freedom) for p in TAILS] for x in joined)
    return [Sample(*pair, *sample[2:]) for pair in zip(joined, quantiles, strict=True)]


def smooth_step(ratio):
    steep = np.square(np.square(np.square(np.square(np.clip(ratio, 0, 9)))))
    return steep / (1 + steep)


def outcome(sample, margins, step=lambda ratio: ratio > 1):
    """For each setting, the share of misses by level and end, and the mean log width."""
    missed = step(sample.errors / margins).reshape(2, 2, -1, replicates).mean(axis=3)
    width = np.minimum(margins[0, 0], sample.room) + margins[0, 1]
    return missed, np.log(width).reshape(-1, replicates).mean(axis=1)


def margins(sample, constants):
    pairs = zip(TAILS, sample.quantiles, strict=True)
    return np.array([trials.margins(sample.measures, p, constants, q) for p, q in pairs])


def costs(sample, constants):
    """The cost of each setting."""
    missed, width = outcome(sample, margins(sample, constants), smooth_step)
    old_missed, old_width = sample.yardstick
    due = np.maximum(np.reshape(TAILS, (2, 1, 1)), old_missed * np.isin(family, HOPELESS))
    excess, width = np.maximum(missed - due, 0) / 0.025, width - old_width
    cost = width + PRICE * (4 * np.hypot(2, excess) - 8).sum(axis=(0, 1))
    for among in (family == name for name in SERVED):
        cost[among] += 30 * max(width[among].mean(), 0) * width[among] / among.mean()
    return cost


# %% [markdown]
# ## The search
#
# Four constants decide what is looked at in a sample. Each is tried at two or three values, with the others at
# their middle ones, and leaves the middle only for a gain of over two standard errors across the settings.
# The other seven turn measurements into margins. They are fitted afresh for each trial, always from the same
# round numbers.
#
# `freedom` is not tried above 5. The objective gains a little from more, but each further degree narrows
# the kernel, and with it the protection against dependence that is longer than any in these families.

# %%
GRID = {
    "handicap": (0.45, 0.6, 0.8),
    "freedom": (3.5, 5),
    "largest": (4, 6, 9),
    "hill": (1, 1.4, 2),
}
START = {
    "heaviest": 1,
    "inflation": 1,
    "shrinkage": 1,
    "unseen": 5,
    "steepness": 4,
    "presumed": 2,
    "rarity": 30,
}


def fitted(sample, constants):
    def at(logs):
        return constants._replace(**dict(zip(START, np.exp(logs), strict=True)))

    start, options = np.log(list(START.values())), {"eps": 1e-4, "ftol": 1e-6}
    bounds = [(x - 2.5, x + 2.5) for x in start]
    best = optimize.minimize(
        lambda logs: costs(sample, at(logs)).mean(), start, bounds=bounds, options=options
    )
    return at(best.x), costs(sample, at(best.x))


middle = trials.TUNED._replace(**{name: values[1] for name, values in GRID.items()})
tried = {(name, x): middle._replace(**{name: x}) for name in GRID for x in GRID[name]}
variants = list(dict.fromkeys(tried.values()))
samples = measured(variants, rng)
least = {x: fitted(sample, x)[1] for x, sample in zip(variants, samples, strict=True)}
rises = {key: least[constants] - least[middle] for key, constants in tried.items()}
cautious = {key: x.mean() + 2 * stats.sem(x) for key, x in rises.items()}
chosen = {name: min(GRID[name], key=lambda x: cautious[name, x]) for name in GRID}

found = middle._replace(**chosen)
sample = samples[variants.index(found)] if found in variants else measured([found], rng)[0]
found = trials.Constants(*(float(f"{x:.3g}") for x in fitted(sample, found)[0]))


# %% [markdown]
# The last constant is the level at which a heavy tail earns a warning. Among the settings with independent
# marks, call one *troubled* if the ordinary t interval covers less than 0.72 there, and *safe* if it covers
# more than 0.87. The level minimises the share of troubled samples that get no warning, plus three times
# the share of safe ones that get one.

# %%
def alarms(setting, rng):
    mean, draw = setting
    patterns = [draw(rng) for _ in range(replicates)]
    low, high = np.transpose([t_interval(pattern.marks) for pattern in patterns])
    levels = [trials.tail_alarm(pattern, len(pattern)) for pattern in patterns[::2]]
    return np.mean((low <= mean) & (mean <= high)), levels


plain = np.flatnonzero(
    np.isin(family, ["small", "zeros", "fields", "slanted", "shocks"], invert=True)
)
covers, levels = map(
    np.array, zip(*in_processes([settings[k] for k in plain], alarms, rng), strict=True)
)
candidates = np.arange(40, 100) / 100
safe, troubled = (
    (levels[group].reshape(-1, 1) > candidates).sum(axis=0) / max(levels[group].size, 1)
    for group in (covers > 0.87, covers < 0.72)
)
best = np.argmin(3 * safe + 1 - troubled)
found = found._replace(alarm=candidates[best])
print(f"Warned: {safe[best]:.0%} of safe samples, and {troubled[best]:.0%} of troubled ones.")

table = pd.DataFrame({"constant": found._fields, "found": found})
run.table("constants", table)
show(table.assign(**{"in the library": trials.TUNED}), digits=3)

# %% [markdown]
# ## How much each matters
#
# Each panel moves one constant. The objective is in units of log width, so a rise of 0.02 is as bad as
# intervals that are 2% wider. Red marks the value found. In the first four panels the seven margin constants are fitted
# again at each value, and the bars are two standard errors; in the rest one constant moves by up to a tenth, and the others stay fixed.

# %%
fig, axes = panels(3, 4, height=5.6, sharey=True)
for ax, name in zip(axes.flat[:4], GRID, strict=True):
    rise = np.array([rises[name, x] for x in GRID[name]])
    ax.errorbar(GRID[name], rise.mean(axis=1), 2 * stats.sem(rise, axis=1), marker=".")
    ax.plot(chosen[name], rises[name, chosen[name]].mean(), "o", color="C1", zorder=3)
    ax.set(xlabel=name, xticks=GRID[name])
for ax, name in zip(axes.flat[4:-1], START, strict=True):
    values = getattr(found, name) * np.geomspace(0.9, 1 / 0.9, 9)
    rise = np.array([costs(sample, found._replace(**{name: x})).mean() for x in values])
    ax.plot(values, rise - rise.min())
    ax.plot(values[4], rise[4] - rise.min(), "o", color="C1")
    ax.set(xlabel=name)
axes.flat[-1].remove()
fig.supylabel("rise in the objective")
run.figure("sensitivity", fig)

# %% [markdown]
# In [the full run](../figures/calibration_sensitivity.png), moving a margin constant by a tenth costs
# about 0.01 or less, except for `heaviest` and `unseen`, which cost up to 0.14 and 0.08. Those two set the
# margin of the heaviest tails together.
#
# ## The constants found, on fresh samples
#
# These are new samples of the same settings, so they show what the fit achieves, not how it carries over
# to other data. Widths are geometric means, over the yardstick's.

# %%
library, refitted = measured([trials.TUNED, found], rng.spawn(1)[0])
((below, above), (_, beyond)), width = outcome(refitted, margins(refitted, found))
old_missed, old_width = refitted.yardstick
rates = pd.DataFrame({"family": family, "coverage": 1 - below - above, "misses below": below})
rates = rates.assign(**{"misses above": above, "upper bound": 1 - beyond})
rates = rates.assign(yardstick=1 - old_missed[0].sum(axis=0), width=width - old_width)
groups = rates.groupby("family", sort=False)
summary = groups.mean().assign(**{"least coverage": groups.coverage.min()}).reset_index()
show(run.table("families", summary.assign(width=np.exp(summary.width))))

checks, base = Checks(run), costs(refitted, found)
ours = costs(library, trials.TUNED) - base
rival = costs(library, trials.TUNED._replace(unseen=0, presumed=0, rarity=0)) - base
claim = "the library's constants cost no more than this run's"
allowed = Z * stats.sem(ours) + 0.001  # Rounding to three digits costs less than 0.001.
checks.add(claim, "no allowance for the unseen mean", ours.mean(), rival.mean(), allowed)
checks.show()
