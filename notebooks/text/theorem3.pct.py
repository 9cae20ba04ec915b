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
#
# A *root* is an estimate's error, scaled so that its law settles: here
# $\sqrt N(\hat\mu-\mu)/\hat\sigma$, with $\hat\mu$ and $\hat\sigma$ the mean and the standard deviation
# of the $N$ marks. A *block* $B$ is a copy of the window $K_n$, shrunk by the ratio $c$. Slide it over the
# window, and let $L$ be the distribution of $\sqrt{N_B}(\hat\mu_B-\hat\mu)/\hat\sigma_B$ over its
# positions. Suppose that the field *mixes* (distant parts are nearly independent), that the blocks become
# a small part of the window ($c\to0$), and that they still grow ($cn\to\infty$). Then
#
# 1. $L(x)\to J(x)$ in probability wherever $J$ is continuous;
# 2. if $J$ is continuous, the largest gap between $L$ and $J$ goes to 0 in probability;
# 3. the bound $\hat\mu-L^{-1}(1-p)\,\hat\sigma/\sqrt N$ lies below the mean with a probability that
#    tends to $1-p$. (In print, the $\hat\sigma$ is missing.)
#
# **The idea of the proof.** Pretend that the blocks are centred on the true $\mu$. Each is then a large
# window in its own right, so its root has nearly the law $J$. By mixing, the many blocks act as a sample
# from that law, and $L$ is its empirical distribution. Centring on $\hat\mu$ instead moves every block's
# root by $\sqrt{N_B}(\hat\mu-\mu)/\hat\sigma_B$. That is of the order of $(N_B/N)^{1-1/\alpha}$, so it
# vanishes as $c\to0$. It vanishes slowly, as we shall see.

# %% tags=["parameters"]
alpha = 1.5  # in (0, 2]; the theorem needs alpha > 1
beta = 0.0  # in [-1, 1]
seed = 3
replicates = 200  # `make` uses 600
output_dir = ""  # a folder for the figures and tables; empty saves nothing

# %%
from itertools import product

import numpy as np
import pandas as pd
from scipy import signal, stats

import smpp
from smpp import plots
from smpp.compendium import (
    Checks,
    Z,
    begin,
    cube,
    edge_bias,
    for_each,
    panels,
    sampling_distance,
    show,
)

run, rng = begin("theorem3", output_dir, alpha=alpha, beta=beta, seed=seed, replicates=replicates)
fields = {d: smpp.StableField(alpha, beta, psi=smpp.GaussianFilter(dim=d)) for d in (1, 2)}
checks = Checks(run, decisive=(alpha, beta) == (1.5, 0) and replicates >= 200)
near_the_limit = alpha >= 1.5 and beta == 0
if alpha <= 1:
    print(
        "Theorem 3 needs α > 1: for α ≤ 1 there is no mean, and the experiments show the failure."
    )
elif not near_the_limit:
    print(
        "With skew or α < 1.5, 100,000 points are far from the limit: its rates are not asserted."
    )


# %% [markdown]
# ## Blocks sliding over a pattern
#
# $L$ is an integral over the block's positions, equation (15). `smpp.subsampling_distribution` computes
# it. We shall want to alter the roots, so here is a plain version: a Riemann sum, as in Remark 6.

# %%
def blocks(pattern, c):
    """The size, mean and standard deviation of the block at 4000 or more evenly spaced places."""
    d, marks = pattern.window.dim, pattern.marks
    doublings = max(int(np.ceil(np.log2(4000 ** (1 / d) * c / (1 - c)))), 0)
    across = 2**doublings / c  # Cells to the window's side; a block's side has 2^doublings.
    m = int(across) + 1
    cells = (pattern.points * (across / pattern.window.upper[0])).astype(int)
    cell = cells[:, 0] if d == 1 else cells[:, 0] * m + cells[:, 1]
    sums = np.reshape([np.bincount(cell, x, m**d) for x in (None, marks, marks**2)], [3] + [m] * d)
    for _ in range(d):
        sums = np.moveaxis(sums, 1, -1)[..., :-1]  # The last cell sticks out of the window.
        for step in 2 ** np.arange(doublings):
            sums = sums[..., :-step] + sums[..., step:]
    size = sums[0].ravel()
    mean, square = sums[1:].reshape(2, -1) / np.maximum(size, 1)
    return size, mean, np.sqrt(np.maximum(square - mean**2, 0))


def roots(size, mean, deviation, centre):
    """An empty block has the root 0, and a block of one point ±∞."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(size > 0, np.sqrt(size) * (mean - centre) / deviation, 0)


def share_below(values, x):
    return np.searchsorted(np.sort(values), x, side="right") / len(values)


# %%
pattern, c = fields[2].sample(cube(20, 2), rng=rng), 0.25
estimate, exact = pattern.marks.mean(), smpp.subsampling_distribution(pattern, c)
grid = np.linspace(*exact.ppf([0.002, 0.998]), 400)
size, mean, deviation = blocks(pattern, c)
plain, pooled = (
    share_below(roots(size, mean, x, estimate), grid) for x in (deviation, pattern.marks.std())
)
gaps = (abs(x - exact.cdf(grid)).max() for x in (plain, pooled))
checks.add("the Riemann sum gives L", "one σ̂ for all blocks", *gaps, sampling_distance(4000))

fig, (left, right) = panels(1, 2, height=3.4)
plots.pattern(pattern, left)
right.plot(grid, exact.cdf(grid), color="0.75", linewidth=4, label="L, from every position")
right.plot(grid, plain, "k", linewidth=0.8, label="the Riemann sum")
for k, corner in enumerate(np.array([[1, 2], [8, 7], [14, 13]]), 1):
    block = smpp.Box(corner, corner + 20 * c)
    marks = pattern.marks[block.contains(pattern.points)]
    root = roots(len(marks), marks.mean(), marks.std(), estimate)
    plots.outline(block, left, color=f"C{k}", linewidth=2)
    right.plot(root, exact.cdf(root), "s", color=f"C{k}", markersize=8, label=f"block {k}")
right.set(xlabel="root", ylabel="share of positions at or below")
right.legend()
run.figure("blocks", fig)


# %% [markdown]
# Each block is a small replica of the experiment, with $\hat\mu$ in the part of the true mean.
#
# ## Conclusions 1 and 2: $L$ approaches $J$
#
# $J$ is the law of $S/\sqrt U$ from [Theorem 2](theorem2.ipynb). We work on a line of length $n$, and
# try one rule for $c$ that meets the theorem's conditions and two that break one each. This is the
# paper's Method 2. Its Method 1 (§4.1) knows α: its root is $N_B^{1-1/\alpha}(\hat\mu_B-\hat\mu)$, and its
# $J$ is the law of $S$. Its rival is the usual rate $\sqrt{N_B}$.

# %%
def draws_of_j(field, rng, size=200_000):
    total, squares = smpp.marked_limit(field).sample(size, rng)
    return total / np.sqrt(squares)


J = for_each(fields, lambda d, rng: draws_of_j(fields[d], rng), rng)
levels = np.arange(0.5, 500) / 500
second, first = np.quantile(J[1], levels), smpp.marked_limit(fields[1]).sum.ppf(levels)
quantiles = {"c = n^(−1/2)": second, "c = 0.3": second, "c = 2/n": second}
quantiles |= {"Method 1": first, "Method 1 at rate √N": first}
sizes, patterns = (100, 1000, 10_000, 100_000), max(replicates // 6, 10)


def estimates(case, rng):
    """L at the quantiles of J, under each rule."""
    n = case[0]
    pattern = fields[1].sample(cube(n, 1), rng=rng)
    estimate, found = pattern.marks.mean(), [blocks(pattern, c) for c in (n**-0.5, 0.3, 2 / n)]
    size, mean, _ = found[0]
    values = [roots(*x, estimate) for x in found]
    values += [
        np.sign(size) * np.maximum(size, 1) ** p * (mean - estimate) for p in (1 - 1 / alpha, 0.5)
    ]
    return list(map(share_below, values, quantiles.values()))


found = for_each(product(sizes, range(patterns)), estimates, rng)
curves = np.reshape(list(found.values()), (len(sizes), patterns, len(quantiles), len(levels)))

# %%
fig, axes = panels(1, 4, height=2.7, sharey=True)
for k, (ax, (name, x)) in enumerate(zip(axes, quantiles.items(), strict=False)):
    ax.plot(x, curves[-1, :10, k].T, color=f"C{k}", linewidth=0.6)
    ax.plot(x, levels, "k--", label="J")
    ax.set(title=name, xlabel="root", xlim=x[[7, -8]])
axes[0].set_ylabel("L, ten patterns of 100,000")
axes[0].legend()
run.figure("estimates", fig)

# %% [markdown]
# With $c$ fixed there are only about three independent blocks, however long the line: $L$ stays
# random. With blocks that do not grow, $L$ settles, but on the wrong law; its steps come from blocks
# with no point or one. Method 1 uses the blocks of the first panel.
#
# The gap between $L$ and $J$ has two parts. Centring on $\hat\mu$ costs $c^{1-1/\alpha}$, and having only
# $1/c$ blocks costs $\sqrt c$, which is less. So the check asks the gap to fall, from $n=100$ on, as fast as
# $c^{1-1/\alpha}$ does.

# %%
gaps = np.abs(curves - levels)
measures = {"gap at the upper quartile of J": gaps[..., 375], "largest gap": gaps.max(axis=-1)}
fig, axes = panels(1, 2, height=3, sharey=True)
for ax, (name, values) in zip(axes, measures.items(), strict=True):
    gap, error = values.mean(axis=1), stats.sem(values, axis=1)
    for k, rule in enumerate(quantiles):
        ax.errorbar(sizes, gap[:, k], 2 * error[:, k], fmt="o-", label=rule)
    ax.set(xscale="log", xlabel="n", title=name)
axes[0].set(ylabel="mean over patterns", ylim=(0, None))
fig.legend(handles=ax.containers, loc="outside lower center", ncols=5)
run.figure("distances", fig)
run.numbers(alpha=alpha, beta=beta, replicates=replicates, first=gap[0, 0], last=gap[-1, 0])
run.numbers(method_1_first=gap[0, 3], method_1_last=gap[-1, 3])

if near_the_limit:
    fall = (sizes[-1] / sizes[0]) ** (-(1 - 1 / alpha) / 2)
    allowed = fall * gap[0] + Z * np.hypot(error[-1], fall * error[0])
    for method, k, rival in ((2, 0, 1), (2, 0, 2), (1, 3, 4)):
        claim = f"L approaches J, Method {method}"
        checks.add(claim, list(quantiles)[rival], gap[-1, k], gap[-1, rival], allowed[k])

# %% [markdown]
# Under the theorem's conditions the gap falls for both methods. Under each rival it levels off far from 0.
#
# ## Conclusion 3: coverage, from 100 to 100,000 points
#
# The paper reports that coverage improves with the sample, but shows only 100 points. We try blocks of
# $N^{1/4}$, $N^{1/3}$ and $N^{1/2}$ of the $N$ points, on a line and in a square. The theorem allows all
# three. An interval covers when the whole sample's root lies between two quantiles of $L$, so it is enough
# to record $L$ at that root. For the largest blocks we also record two variants, for the next section.

# %%
powers = {"N^(1/4)": 1 / 4, "N^(1/3)": 1 / 3, "N^(1/2)": 1 / 2}


def replicate(case, rng):
    _, d, n = case
    pattern = fields[d].sample(cube(n ** (1 / d), d), rng=rng)
    estimate = pattern.marks.mean()
    row = {"d": d, "N": n, "root": np.sqrt(len(pattern)) * estimate / pattern.marks.std()}
    for name, power in powers.items():
        found = blocks(pattern, n ** ((power - 1) / d))
        values = roots(*found, estimate)
        row[name] = np.mean(values <= row["root"])
    row["absolute"] = np.mean(abs(values) <= abs(row["root"]))
    row["true centre"] = np.mean((ideal := roots(*found, 0)) <= row["root"])
    if n == sizes[-1]:
        row["ends"], row["ideal ends"] = np.quantile([values, ideal], [0.025, 0.975], axis=1).T
    return row


trials = pd.DataFrame(for_each(product(range(replicates), (1, 2), sizes), replicate, rng).values())
long = trials.melt(["d", "N"], list(powers), "block", "L")
long["two-sided"], long["one-sided"] = long.L.between(0.025, 0.975), long.L <= 0.95
table = long.groupby(["d", "N", "block"], sort=False)[["two-sided", "one-sided"]].mean()
table = run.table("coverage", table.rename_axis(["dimension", "points", "block"]).reset_index())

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
wide = table.pivot(index=["dimension", "points"], columns="block", values="two-sided")
show(wide[list(powers)].rename_axis(columns=None).reset_index())


def check_coverage(claim, hits, rival, rival_hits, bias=0.0):
    allowed = Z * np.sqrt(0.95 * 0.05 / len(hits)) + bias
    checks.add(claim, rival, abs(np.mean(hits) - 0.95), abs(np.mean(rival_hits) - 0.95), allowed)


largest = trials[trials.N.eq(sizes[-1])]
if near_the_limit:
    bound, normal = largest["N^(1/4)"] <= 0.95, largest.root <= stats.norm.ppf(0.95)
    check_coverage("the bound covers 0.95, blocks of N^(1/4)", bound, "the normal quantile", normal)

# %% [markdown]
# The table is two-sided. At the defaults the smallest blocks cover too much. The middle ones start too high,
# and then lie between about 0.9 and 0.96. The largest stall near 0.87 over a thousandfold range of $N$; the
# 200 replicates of the default run scatter by 0.05 around that. The theorem promises the limit, not how soon it comes.
#
# ## Why the largest blocks stall
#
# There are two suspects. Centring on $\hat\mu$ might make $L$ too *narrow*, as residuals are smaller than
# errors. Or it might *shift* $L$: when $\hat\mu$ is too high the sample's root is positive, and every
# block's root moves down, away from it. Three experiments tell them apart.
#
# 1. Use the quantiles of $J$ itself. If this fails, the sample's root is not yet near its limit.
# 2. Centre the blocks on the true mean. If this covers, the fault lies in the centring.
# 3. Keep $\hat\mu$, but compare absolute roots. That forgives a shift, and cannot mend a narrow $L$.

# %%
ends = trials.d.map({d: np.quantile(draws, [0.025, 0.975]) for d, draws in J.items()})
hits = pd.DataFrame({"as in the paper": trials["N^(1/2)"].between(0.025, 0.975)})
hits["quantiles of J"] = trials.root.between(*np.stack(ends).T)
hits["centred on μ"] = trials["true centre"].between(0.025, 0.975)
hits["absolute root"] = trials.absolute <= 0.95
show(run.table("stall", hits.groupby(trials.N).mean().reset_index()))

used, ideal = np.stack(largest["ends"]), np.stack(largest["ideal ends"])
moved, stretch = (used - ideal).mean(axis=1), np.diff(used)[:, 0] / np.diff(ideal)[:, 0]
colours = np.where(hits["as in the paper"][largest.index], "C0", "C1")
fig, axes = panels(1, 2, sharex=True)
for ax, values, unchanged in zip(axes, (moved, stretch), (0, 1), strict=True):
    ax.scatter(largest.root, values, 5, colours)
    ax.axhline(unchanged, color="black", linewidth=0.8)
axes[0].set(title="the middle of L's 95% range", ylabel="centred on μ̂, less centred on μ")
axes[1].set(title="its width", ylabel="centred on μ̂, over centred on μ")
axes[0].set_ylim(np.quantile(moved, [0.01, 0.99]))
axes[1].set_ylim(0.7, 1.3)
fig.supxlabel("the whole sample's root, at 100,000 points (red: the interval misses)")
run.figure("shift", fig)
run.numbers(stretch=np.median(stretch))
print(f"Centring on the estimate multiplies the width by {np.median(stretch):.3f} at the median.")

if near_the_limit:
    large = hits[trials.N >= 10_000]
    shortfall = (0.95 - large.mean()).clip(lower=0)
    # L rests on about 1/c = 100 or more separate blocks, which moves a level by up to c.
    allowed = Z * np.sqrt(0.95 * 0.05 / len(large)) + 0.01
    for name in hits.columns[1:]:
        claim = f"no shortfall from 10,000 points on: {name}"
        checks.add(claim, "as in the paper", shortfall[name], shortfall["as in the paper"], allowed)


# %% [markdown]
# Both dimensions are pooled here. All three variants are near 0.95 at large $N$. The width hardly changes, so the
# cause is the shift. The third needs no knowledge of the truth: it is `method="symmetric"` in
# `smpp.mean_interval`, which adds a small correction. It suits a symmetric $J$.
#
# ## A filter that breaks the conditions
#
# The paper needs an integrable filter and a mixing field. For a symmetric field on a line, it cites a
# result that gives the mixing. Now take $\psi(x)=(1+|x|)^{-0.8}$ at α = 1.5. The field exists, but ψ is not
# integrable ([Theorem 1](theorem1.ipynb) shows what that does to the rate), and the farthest blocks share
# much of their noise. We simulate it on the whole numbers, out to twice the window's length.

# %%
def covers(case, rng):
    power, n, _ = case
    psi = (1.0 + abs(np.arange(-2 * n, 2 * n + 1))) ** -power
    values = signal.fftconvolve(smpp.StableLaw(1.5).sample(5 * n, rng), psi, "valid")
    times = rng.uniform(0, n, rng.poisson(n))
    pattern = smpp.Pattern(times, values[times.astype(int)], cube(n, 1))
    estimate = pattern.marks.mean()
    root = np.sqrt(len(pattern)) * estimate / pattern.marks.std()
    return 0.025 <= np.mean(roots(*blocks(pattern, n ** (-2 / 3)), estimate) <= root) <= 0.975


cases = list(product((3, 0.8), (100, 1000, 10_000), range(min(replicates, 200))))
memory = pd.DataFrame(cases, columns=["power", "points", "replicate"])
memory["coverage"] = for_each(cases, covers, rng).values()
table = run.table("memory", memory.groupby(["power", "points"]).coverage.mean().reset_index())
wide = table.pivot(index="power", columns="points", values="coverage").add_prefix("N = ")
show(wide.rename_axis(columns=None).reset_index(), 2)
short, endless = (memory.query(f"power == {p} and points == 10_000").coverage for p in (3, 0.8))
check_coverage("covers 0.95 with ψ = (1 + |x|)^−3", short, "and with the power −0.8", endless)

# %% [markdown]
# The table gives the coverage, with blocks of $N^{1/3}$ points. With the long filter, more data lowers the coverage.
#
# ## What is unknown
#
# Inside the model, the hard case is a one-sided tail with α near 1. Even there a good interval exists for
# someone who knows α, β, ψ and $r$, since they fix $J$. Here are 1000 points with α = 1.1 and β = 1.

# %%
skewed = smpp.StableField(1.1, 1, psi=smpp.GaussianFilter(dim=1))
count, total, squares = skewed.sums(cube(1000, 1), size=2000, rng=rng)
root, hits = total / np.sqrt(squares), {}  # Centred on the mean under test, which is 0.
for index in (1.1, 1.3):
    believed = draws_of_j(smpp.StableField(index, 1, psi=skewed.psi), rng, 20_000)
    low, high = np.quantile(believed, [0.025, 0.975])
    hits[index] = (low <= root) & (root <= high)
    print(
        f"With the J of α = {index}, {hits[index].mean():.1%} of the samples accept the true mean."
    )
run.numbers(known=hits[1.1].mean(), mistaken=hits[1.3].mean())
bias = edge_bias(skewed, cube(1000, 1)) + Z * np.sqrt(0.95 * 0.05 / 20_000)  # J is sampled too.
check_coverage(
    "the true J covers 0.95 at α = 1.1, β = 1", hits[1.1], "the J of α = 1.3", hits[1.3], bias
)

# %% [markdown]
# So what is lacking is α, and a small error in it is costly. Outside any model, no method will do:
# Bahadur and Savage (1956) showed that an interval which is valid for every law with a mean cannot be
# informative. The [intervals](intervals.ipynb) notebook measures what can be done without knowing α or
# choosing $c$.
#
# ## What was checked

# %%
checks.show()

# %% [markdown]
# ## Exercises
#
# **1.** Blocks hold $N^{1/2}$ points. By what factor must $N$ grow to halve the shift at α = 2, 1.5 and 1.1?
#
# <details><summary>Solution</summary>
#
# The shift is of the order of $(N_B/N)^{1-1/\alpha}=N^{-(1-1/\alpha)/2}$, so the factor is
# $2^{2\alpha/(\alpha-1)}$: 16, 64, and over four million.
#
# ```python
# for index, factor in {2: 16, 1.5: 64, 1.1: 2**22}.items():
#     assert np.isclose(factor ** (-(1 - 1 / index) / 2), 0.5)
# ```
#
# </details><br>
#
# **2.** The paper's $c=0.1$ in a 10 × 10 square gives blocks of area 1. What share of them has an infinite
# root, and what becomes of a 95% interval?
#
# <details><summary>Solution</summary>
#
# A block has exactly one point with probability $e^{-1}\approx0.37$, and then $\hat\sigma_B=0$. That is far
# more than the 2.5% in each tail, so the interval is nearly always the whole line. This is why Method 2
# "covers" at $c=0.1$ in the paper's tables.
#
# ```python
# pattern = smpp.StableField(1.5).sample(cube(10, 2), rng=0)
# print(smpp.subsampling_distribution(pattern, 0.1).ppf([0.025, 0.975]))  # [-inf inf]
# large = smpp.StableField(1.5).sample(cube(100, 2), rng=0)
# below, above = smpp.subsampling_distribution(large, 0.01).cdf([-1e300, 1e300])
# assert abs(below + 1 - above - np.exp(-1)) < Z * 0.5 / 100  # There are 100² separate blocks.
# ```
#
# </details><br>
#
# **3.** Multiply the marks by 1000 and add 7. What happens to $L$ under each method?
#
# <details><summary>Solution</summary>
#
# The 7 cancels in $\hat\mu_B-\hat\mu$. In Method 2 the 1000 cancels too, so its interval must get its unit
# back from $\hat\sigma$. In Method 1 the roots carry the unit.
#
# ```python
# one = smpp.StableField(1.5).sample(cube(10, 2), rng=0)
# other = smpp.Pattern(one.points, 1000 * one.marks + 7, one.window)
# for known, factor in ((None, 1), (1.5, 1000)):
#     before, after = (smpp.subsampling_distribution(x, 0.3, alpha=known) for x in (one, other))
#     assert np.isclose(after.ppf(0.9), factor * before.ppf(0.9))
# ```
#
# </details><br>
#
# Next: [the paper's coverage tables](coverage.ipynb).
