# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Theorem 3: subsampling finds the limit law
#
# **The self-normalised mean has a limit law $J$ that we do not know. Can one pattern reveal it?**
# Slide a block $B=cK_n$ over the window, and let $L$ be the distribution of the root
# $\sqrt{N_B}(\hat\mu_B-\hat\mu)/\hat\sigma_B$ over the block's positions. Suppose that the field mixes,
# that the blocks become a small part of the window ($c\to0$), and that they still grow ($cn\to\infty$).
# The theorem says that then
#
# 1. $L(x)\to J(x)$ in probability wherever $J$ is continuous;
# 2. if $J$ is continuous, the largest gap between $L$ and $J$ goes to 0 in probability;
# 3. the bound $\hat\mu-L^{-1}(1-p)\,\hat\sigma/\sqrt N$ lies below the mean with a probability that
#    tends to $1-p$. (In print, the $\hat\sigma$ is missing.)

# %% tags=["parameters"]
alpha = 1.5  # in (0, 2]; the theorem needs alpha > 1
beta = 0.0  # in [-1, 1]
seed = 3
replicates = 200
output_dir = ""  # a folder for the figures and tables; empty saves nothing

# %%
from itertools import product

import numpy as np
import pandas as pd
from scipy import stats

import smpp
from smpp import plots
from smpp.compendium import Z, begin, cube, for_each, panels, show

run, rng = begin("theorem3", output_dir, alpha=alpha, beta=beta, seed=seed, replicates=replicates)
fields = {d: smpp.StableField(alpha, beta, psi=smpp.GaussianFilter(dim=d)) for d in (1, 2)}
if alpha <= 1:
    print(
        "Theorem 3 needs α > 1. For α ≤ 1 there is no mean, and the whole sample's average is no\n"
        "steadier than a block's, so it cannot stand in for the truth in the blocks' roots.\n"
        "The experiments still run, to show the failure; their claims are not asserted."
    )

# %% [markdown]
# ## Blocks sliding over a pattern

# %%
pattern, c = fields[2].sample(cube(20, 2), rng=rng), 0.25
distribution = smpp.subsampling_distribution(pattern, c)
fig, (left, right) = panels(1, 2, height=3.4)
plots.pattern(pattern, left)
grid = np.linspace(*distribution.ppf([0.002, 0.998]), 400)
right.plot(grid, distribution.cdf(grid), "k", label="L, from every position")
for k, corner in enumerate(np.array([[1, 2], [8, 7], [14, 13]]), 1):
    block = smpp.Box(corner, corner + 20 * c)
    marks = pattern.marks[block.contains(pattern.points)]
    root = np.sqrt(len(marks)) * (marks.mean() - pattern.marks.mean()) / marks.std()
    plots.outline(block, left, color=f"C{k}", linewidth=2)
    right.plot(root, distribution.cdf(root), "s", color=f"C{k}", markersize=8, label=f"block {k}")
right.set(xlabel="root", ylabel="share of positions at or below")
right.legend()
run.figure("blocks", fig)

# %% [markdown]
# Each block is a small replica of the experiment, with $\hat\mu$ in the part of the true mean.
#
# ## Conclusions 1 and 2: $L$ approaches $J$
#
# $J$ is the law of $S/\sqrt U$ from [Theorem 2](theorem2.ipynb). We work on a line of length $n$, and
# try one rule for $c$ that meets the theorem's conditions and two that break one each.

# %%
total, squares = smpp.marked_limit(fields[1]).sample(200_000, rng)
levels = np.arange(0.5, 500) / 500
quantiles = np.quantile(total / np.sqrt(squares), levels)  # J(quantiles) = levels
rules = {"c = n^(−1/2)": lambda n: n**-0.5, "c = 0.3": lambda n: 0.3, "c = 2/n": lambda n: 2 / n}
sizes, patterns = (100, 1000, 10_000, 100_000), max(replicates // 6, 10)


def estimates(case, rng):
    pattern = fields[1].sample(cube(case[0], 1), rng=rng)
    ratios = [rule(case[0]) for rule in rules.values()]
    return [smpp.subsampling_distribution(pattern, c).cdf(quantiles) for c in ratios]


found = for_each(product(sizes, range(patterns)), estimates, rng)
curves = np.reshape(list(found.values()), (len(sizes), patterns, len(rules), len(levels)))
gaps = np.abs(curves - levels)

# %%
fig, axes = panels(1, 3, height=2.8, sharey=True)
for k, (ax, name) in enumerate(zip(axes, rules, strict=True)):
    ax.plot(quantiles, curves[-1, :10, k].T, color=f"C{k}", linewidth=0.6)
    ax.plot(quantiles, levels, "k--", label="J")
    ax.set(title=f"{name}, n = 100,000", xlabel="root", xlim=quantiles[[2, -3]])
axes[0].set_ylabel("L, for ten patterns")
axes[0].legend()
run.figure("estimates", fig)

# %% [markdown]
# With $c$ fixed there are only about three independent blocks, however long the line: $L$ stays
# random. With blocks that do not grow, $L$ settles, but on the wrong law; its steps come from blocks
# with no point or one.

# %%
measures = {"gap at the upper quartile of J": gaps[..., 375], "sup distance": gaps.max(axis=-1)}
fig, axes = panels(1, 2, height=2.8, sharey=True)
for ax, (name, values) in zip(axes, measures.items(), strict=True):
    mean, error = values.mean(axis=1), stats.sem(values, axis=1)
    for k, rule in enumerate(rules):
        ax.errorbar(sizes, mean[:, k], 2 * error[:, k], fmt="o-", label=rule)
    ax.set(xscale="log", xlabel="n", title=name)
axes[0].set(ylabel="mean over patterns", ylim=(0, None))
axes[0].legend()
run.figure("distances", fig)
run.numbers(alpha=alpha, beta=beta, replicates=replicates, first=mean[0, 0], last=mean[-1, 0])

# Centring a block on the estimate moves its root by about c^(1 − 1/α), and 1/c blocks leave a
# noise of about √c. Both vanish under the first rule alone.
c = sizes[-1] ** -0.5
bias = c ** (1 - 1 / alpha) + np.sqrt(c)
if alpha > 1:
    assert mean[-1, 0] < bias + Z * error[-1, 0]
if alpha >= 1.5:
    assert mean[-1, 0] < min(mean[0, 0], mean[-1, 1], mean[-1, 2])

# %% [markdown]
# The distance heads for 0 only under the first rule, and slowly: the nearer α is to 1, the worse $\hat\mu$
# stands in for the mean.
#
# ## Conclusion 3: coverage, from 100 to 100,000 points
#
# The paper reports that coverage improves with the sample, but shows only 100 points. We try blocks of
# $N^{1/4}$, $N^{1/3}$ and $N^{1/2}$ of the $N$ points, on a line and in a square. The theorem allows all three.

# %%
powers = {"N^(1/4)": 1 / 4, "N^(1/3)": 1 / 3, "N^(1/2)": 1 / 2}


def covers(case, rng):
    d, n, _ = case
    pattern = fields[d].sample(cube(n ** (1 / d), d), rng=rng)
    root, hits = np.sqrt(len(pattern)) * pattern.marks.mean() / pattern.marks.std(), []
    for power in powers.values():
        c = n ** ((power - 1) / d)
        distribution = smpp.subsampling_distribution(pattern, c, n_blocks=4000, rng=rng)
        low, upper, high = distribution.ppf([0.025, 0.95, 0.975])
        hits.append((low <= root <= high, root <= upper))
    return hits


found = for_each(product((1, 2), sizes, range(replicates)), covers, rng)
hits = np.reshape(list(found.values()), (-1, replicates, len(powers), 2)).mean(axis=1)
table = pd.DataFrame(product((1, 2), sizes, powers), columns=["dimension", "points", "block"])
table[["two-sided", "one-sided"]] = hits.reshape(-1, 2)
table = run.table("coverage", table)

# %%
fig, axes = panels(1, 4, height=3, sharey=True)
for ax, (name, d) in zip(axes, product(("two-sided", "one-sided"), (1, 2)), strict=True):
    for block, rows in table[table.dimension == d].groupby("block", sort=False):
        error = np.sqrt(rows[name] * (1 - rows[name]) / replicates)
        ax.errorbar(rows.points, rows[name], 2 * error, fmt="o-", label=f"blocks of {block} points")
    ax.axhline(0.95, color="black", linestyle=":", linewidth=0.8)
    ax.set(xscale="log", xlabel="N", title=f"{name}, d = {d}")
axes[0].set_ylabel("coverage at nominal 0.95")
fig.legend(handles=ax.containers, loc="outside lower center", ncols=3)
run.figure("coverage", fig)

smallest = table[table.block == "N^(1/4)"]
show(smallest)
if alpha >= 1.5 and beta == 0 and replicates >= 200:
    pooled = smallest.groupby("points")["two-sided"].mean()
    assert 0.95 - Z * np.sqrt(0.95 * 0.05 / (2 * replicates)) < pooled[sizes[-1]] < pooled[sizes[0]]

# %% [markdown]
# Two errors pull against each other. Small blocks are noisier than the limit, which widens the interval.
# Large blocks share their extremes with $\hat\mu$, which narrows it, and for α = 1.5 that error falls only
# like the cube root of the block's share. So the smallest blocks come down steadily towards the nominal
# level. The middle ones pass through it and end a little short, and the largest are still far short of it
# at 100,000 points.
#
# The theorem holds, but even a large sample does not excuse the choice of $c$. The
# [intervals](intervals.ipynb) notebook is about doing without it.
