# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Theorem 2: a field seen at Poisson points
#
# **What changes when we see the field only at $N$ random points?** With Poisson points of *intensity*
# $r$ (points to a unit of volume) in a growing window, the theorem says that
#
# $$\Big(N^{-1/\alpha}\sum X(t_i),\ \ N^{-2/\alpha}\sum X(t_i)^2\Big)\Longrightarrow(S,U).$$
#
# Again $S$ is α-stable and $U$ is α/2-stable. But a lump of noise now counts by the points that
# happen to fall under it. So the constants $\int\psi$ and $\int\psi^2$ of [Theorem 1](theorem1.ipynb)
# become random sums over a Poisson process, $A=\sum\psi(s_j)$ and $B=\sum\psi(s_j)^2$. With $G$ standard
# normal and $g=\theta A+\sqrt{2\gamma B}\,G$, the [Fourier–Laplace transform](stable_laws.ipynb) is
#
# $$E\,e^{i\theta S-\gamma U}=\exp\Big\{-\frac1r\Big(E|g|^\alpha
# -i\beta\tan\tfrac{\pi\alpha}2\,E\,\mathrm{sign}(g)|g|^\alpha\Big)\Big\}.$$
#
# The tangent is missing in print, and α = 1 needs the same care as in Theorem 1. Our $(S,U)$ is the
# paper's $(r^{-1/\alpha}\tilde S,r^{-2/\alpha}\tilde U)$.
#
# **The idea of the proof.** Give each point its own normal variable $G_i$, to remove the squares as in
# Theorem 1. The exponent becomes $i\int H(x)\,M(dx)$, with $H(x)=\sum_i\psi(x+t_i)(\theta+\sqrt{2\gamma}\,G_i)$.
# Given the points and the $G_i$, that is a stable variable, whose law depends on the window's average of
# $|H|^\alpha$ and of its signed twin. At each $x$ inside the window, $H(x)$ has the law of $g$, and distant
# places are independent if ψ is cut off. So the averages converge to constants. Last, the cut is removed.

# %% tags=["parameters"]
alpha = 1.5  # in (0, 2]
beta = 0.8  # in [-1, 1]
seed = 2
replicates = 2000
output_dir = ""  # a folder for the figures and tables; empty saves nothing

# %%
from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd
from scipy import stats

import smpp
from smpp.compendium import (
    Checks,
    Z,
    begin,
    cube,
    distance_plot,
    edge_bias,
    for_each,
    panels,
    quantile_plot,
    sampling_distance,
    show,
    sup_distance,
    transform_gap,
    transform_plot,
    transform_table,
)

run, rng = begin("theorem2", output_dir, alpha=alpha, beta=beta, seed=seed, replicates=replicates)
field, on_a_line = smpp.StableField(alpha, beta), smpp.GaussianFilter(dim=1)
checks = Checks(run, decisive=(alpha, beta) == (1.5, 0.8) and replicates >= 2000)
run.numbers(alpha=alpha, beta=beta, replicates=replicates)


# %% [markdown]
# ## Between two simpler laws
#
# There are two obvious guesses. A sum over points resembles $r$ times an integral, so *Theorem 1* might do,
# with $A$ and $B$ replaced by their means $r\int\psi$ and $r\int\psi^2$.
# Or the marks might count as *independent*.

# %%
def by_theorem_1(field, r):
    """The law of (S / r, U / r) if A and B were constants."""
    return smpp.continuous_limit(field, cube(r ** (-1 / field.psi.dim), field.psi.dim))


def times(r, law):
    shift = -2 / np.pi * law.beta * law.scale * r * np.log(r) if law.alpha == 1 else 0
    return replace(law, scale=r * law.scale, loc=r * law.loc + shift)


rs = np.geomspace(0.003, 10, 12)
fig, ax = panels(height=2.8)
ax.loglog(rs, [smpp.marked_limit(field, r).sum.scale for r in rs], "o-", label="Theorem 2")
ax.loglog(rs, [r * by_theorem_1(field, r).sum.scale for r in rs], ":", label="Theorem 1")
ax.loglog(rs, np.full(len(rs), field.marginal.scale), "--", label="independent marks")
ax.set(xlabel="intensity r", ylabel="scale of S")
ax.legend()
run.figure("between", fig)


# %% [markdown]
# Each guess is right at one end. At the paper's $r=1$, Theorem 1 is already close, so a simulation there
# would not show what Theorem 2 adds. We go to a low intensity.
#
# ## Few points to a lump
#
# Here $r=0.01$, in a square that holds 150 points on average.

# %%
def normalised_sums(field, window, r, rng):
    """Draws of the left side of (13), centred if α = 1. Empty patterns are left out."""
    sums = np.array(field.sums(window, intensity=r, size=replicates, rng=rng))
    count, total, squares = sums[:, sums[0] > 0]
    rate = count ** (1 / field.alpha)
    return total / rate - smpp.marked_limit(field, r).centring(count), squares / rate**2


def bias(field, window, r):
    """The edge, and the error of order 1/N that independent marks would leave too."""
    return edge_bias(field, window) + 1 / (r * window.volume)


r, window, noise = 0.01, cube(15_000**0.5, 2), sampling_distance(replicates)
law, guess = smpp.marked_limit(field, r), by_theorem_1(field, r)
pair = normalised_sums(field, window, r, rng)
parts = {"S": "sum", "U": "squares"} if alpha < 2 else {"S": "sum"}  # At α = 2, U is a constant.
# Near α = 2, U is so concentrated that a finite window blurs it: the transform alone tests it.
tested = ["S", "U"] if alpha <= 1.7 else ["S"]

fig, axes = panels(1, 2)
for ax, draws, (name, part) in zip(axes, pair, parts.items(), strict=False):
    limit, rival = getattr(law, part), times(r, getattr(guess, part))
    quantile_plot({"simulated": draws}, limit, name, ax, {"Theorem 1": rival})
    gaps = (sup_distance(draws, x) for x in (limit, rival))
    if name in tested:
        checks.add(
            f"the law of {name}, r = {r}", "Theorem 1", *gaps, noise + bias(field, window, r)
        )
axes[0].legend()
run.figure("sparse", fig)


# %%
def compared(pair, field, window, r):
    table = transform_table(pair, smpp.marked_limit(field, r), bias(field, window, r))
    return table.assign(rival=by_theorem_1(field, r).transform(r * table.theta, r * table.gamma))


table = compared(pair, field, window, r)
fig, axes = panels(1, 2, height=3.3)
transform_plot(table, "Theorem 1", axes)
run.figure("transform", fig)
gaps = transform_gap(table), transform_gap(table, "rival")
checks.add(f"the transform, r = {r}", "Theorem 1", *gaps, 1)
run.numbers(sparse=r, gap=gaps[0], rival_gap=gaps[1])


# %% [markdown]
# The simulation follows Theorem 2 and leaves Theorem 1. The bands allow four standard errors and the
# finite window. Below, the same check runs over α and β on a line, at $r=0.02$. It gives the worst gap as a
# multiple of what is allowed: up to 1 passes.

# %%
def gaps_on_a_line(case, rng):
    line, window = smpp.StableField(*case, psi=on_a_line), cube(5000, 1)
    table = compared(normalised_sums(line, window, 0.02, rng), line, window, 0.02)
    return *case, transform_gap(table), transform_gap(table, "rival")


cases = [(0.7, 0.8), (1, 0), (1, 0.8), (1.3, 0), (1.3, 0.8), (1.9, 0.8), (2, 0)]
rows = for_each(cases, gaps_on_a_line, rng).values()
verdicts = pd.DataFrame(rows, columns=["alpha", "beta", "Theorem 2", "Theorem 1"])
show(run.table("verdicts", verdicts), digits=2)
gaps = verdicts["Theorem 2"].max(), verdicts["Theorem 1"].min()
checks.add("the transform, worst α and β", "Theorem 1", *gaps, 1)

# %% [markdown]
# ## Many points to a lump
#
# Now the window is an $n\times n$ square, and the rival is independent marks. It is the limit as $r\to0$.

# %%
intensities, sizes = (0.25, 1, 4), (4, 8, 16, 32)
laws = {r: smpp.marked_limit(field, r) for r in intensities}
draws = for_each(
    product(intensities, sizes),
    lambda case, rng: normalised_sums(field, cube(case[1], 2), case[0], rng),
    rng,
)
distances = pd.DataFrame(list(draws), columns=["intensity", "n"]).assign(S=np.nan, U=np.nan)
independent, allowed = smpp.marked_limit(field, 1e-6), noise + bias(field, cube(32, 2), 1)

fig, axes = panels(1, 3, height=3.2)
for k, (name, part) in enumerate(parts.items()):
    distances[name] = [sup_distance(x[k], getattr(laws[r], part)) for (r, _), x in draws.items()]
    samples, rival = (
        {f"r = 1, n = {n}": draws[1, n][k] for n in (4, 8, 32)},
        getattr(independent, part),
    )
    quantile_plot(samples, getattr(laws[1], part), name, axes[k], {"independent": rival})
    worst = distances.query("n == 32 and intensity >= 1")[name].max()
    nearest = min(sup_distance(draws[r, 32][k], rival) for r in (1, 4))
    if name in tested:
        checks.add(f"the law of {name}, r = 1 and 4", "independent marks", worst, nearest, allowed)
axes[0].legend()
distance_plot(run.table("distances", distances), "intensity", noise, axes[2])
run.figure("convergence", fig)

# %% [markdown]
# The distance depends on $n$ more than on the number of points: it is the edge that costs, as in Theorem 1.
#
# ## The randomness of the limit comes from the noise alone
#
# The points enter the limit only through averages such as $E|A|^\alpha$, and one large pattern already
# holds those averages. So fix the points, redraw only the field, and the same law should appear.

# %%
fig, (left, right) = panels(1, 2, sharey=True)
grid, gaps = np.linspace(*laws[1].sum.ppf([0.05, 0.95]), 200), []
for ax, side in ((left, 3), (right, 32)):
    for k in range(3):
        points = rng.uniform(0, side, (side**2, 2))
        total = field.at(points, size=replicates, rng=rng).sum(axis=1) / len(points) ** (1 / alpha)
        total -= laws[1].centring(len(points))
        ax.plot(grid, stats.ecdf(total).cdf.evaluate(grid), label=f"pattern {k + 1}", linewidth=1)
        gaps.append([sup_distance(total, x.sum) for x in (laws[1], independent)])
    ax.plot(grid, laws[1].sum.cdf(grid), "k--", label="limit")
    ax.set(title=f"{side**2} fixed points", xlabel="normalised sum")
left.set_ylabel("distribution function")
right.legend()
run.figure("fixed_points", fig)

# A pattern's own averages are off by about N^(−1/2).
worst, nearest = np.max(gaps[3:], axis=0)[0], np.min(gaps[3:], axis=0)[1]
checks.add("the law of S, points fixed", "independent marks", worst, nearest, allowed + 1 / 32)

# %% [markdown]
# Nine points are too few. Each pattern of 1024 gives the limit, to within what the check allows.
#
# ## α = 2: Karr's variance
#
# The Gaussian field has covariance $\tau(t)=2\int\psi(x)\psi(x+t)\,dx$. Karr's central limit theorem
# gives $N^{-1/2}\sum X$ the variance $r\int\tau+\tau(0)$: one term for pairs of points, one for each
# point with itself. Theorem 1 has only the first.

# %%
gaussian, lags, window = smpp.StableField(2, psi=on_a_line), np.linspace(-12, 12, 97), cube(400, 1)
covariance, rows = gaussian.codifference(lags), []
for r in intensities:
    pairs, theorem = r * np.trapezoid(covariance, lags), smpp.marked_limit(gaussian, r).sum
    simulated = np.mean(normalised_sums(gaussian, window, r, rng)[0] ** 2)
    rows.append((r, pairs + covariance[48], 2 * theorem.scale**2, pairs, simulated))
karr = pd.DataFrame(rows, columns=["r", "Karr", "Theorem 2", "Theorem 1", "simulated"])
show(run.table("karr", karr), 2)

off = abs(
    karr[["Karr", "Theorem 2", "Theorem 1"]].sub(karr.simulated, axis=0).div(karr.Karr, axis=0)
).max()
allowed = Z * np.sqrt(2 / replicates) + bias(gaussian, window, 0.25)
checks.add(
    "Karr's variance at α = 2",
    "Theorem 1",
    off[["Karr", "Theorem 2"]].max(),
    off["Theorem 1"],
    allowed,
)

# %% [markdown]
# ## Remark 3: the codifference does not stand in for the covariance
#
# For α < 2 there is no covariance. The *codifference* $\tau(t)=2\int|\psi|^\alpha-\int|\psi(\cdot+t)-\psi|^\alpha$
# is its usual substitute: it equals the covariance at α = 2, and is 0 for independent values. So one might
# guess that $E|A|^\alpha=\frac12(\int\tau+\tau(0))$ at $r=1$, as in Karr's formula. The paper says that this
# fails, and gives no example. Here is one. Let ψ be the indicator of a unit interval. Then
# $\tau(t)=2(1-|t|)_+$ for every α, so the guess is always 2. But $A$ is a Poisson count of mean 1.

# %%
indices, lags, counts = np.linspace(0.25, 2, 8), np.linspace(-1, 1, 201), np.arange(40)
boxcars = [smpp.StableField(a, psi=smpp.BallFilter(dim=1, radius=0.5)) for a in indices]
guess = [(np.trapezoid(f.codifference(lags), lags) + f.codifference(0)[0]) / 2 for f in boxcars]
theorem = [smpp.marked_limit(f).sum.scale ** f.alpha for f in boxcars]
moments = np.array([stats.poisson.pmf(counts, 1) @ counts**a for a in indices])

fig, ax = panels(height=2.6)
ax.plot(indices, theorem, "o-", label="$E|A|^α$")
ax.plot(indices, guess, "s--", label="the guess from the codifference")
ax.set(xlabel="α", ylabel="scale of S, to the power α")
ax.legend()
run.figure("codifference", fig)

gaps = abs(theorem - moments).max(), abs(guess - moments)[:-1].min()
checks.add("the scale is a Poisson moment", "the codifference, α < 2", *gaps, 1e-6)

# %% [markdown]
# They meet at α = 2 and nowhere else.
#
# ## Corollary 1 and Remark 4: self-normalising
#
# In $\sum X/\sqrt{\sum X^2}$ the unknown rate $N^{1/\alpha}$ cancels, and the limit is $S/\sqrt U$. The
# factor $r^{-1/\alpha}$ cancels too, which is Remark 4. The *law* still depends on $r$, through $A$
# and $B$: denser points repeat each other.

# %%
fig, ax = panels()
limits, ratios, grid = {}, {}, np.linspace(-25, 25, 301)
for k, r in enumerate(intensities):
    limits[r], ratios[r] = (s / np.sqrt(u) for s, u in (laws[r].sample(20_000, rng), draws[r, 32]))
    ax.plot(grid, stats.ecdf(limits[r]).cdf.evaluate(grid), color=f"C{k}", label=f"limit, r = {r}")
    ax.plot(grid[::6], stats.ecdf(ratios[r]).cdf.evaluate(grid[::6]), ".", color=f"C{k}")
ax.set(xlabel="ΣX / √ΣX² (dots: simulated at n = 32)", ylabel="distribution function")
ax.legend()
run.figure("self_normalised", fig)

allowed = sampling_distance(1 / (1 / replicates + 1 / 20_000)) + bias(field, cube(32, 2), 0.25)
for r in (0.25, 4):
    gaps = (stats.ks_2samp(ratios[r], limits[x], method="asymp").statistic for x in (r, 1))
    checks.add(f"the law of S/√U, r = {r}", "its law at r = 1", *gaps, allowed)

# %% [markdown]
# The tails are light now, but no table of quantiles can serve: the law depends on α, β, ψ and $r$.
#
# ## What was checked

# %%
checks.show()

# %% [markdown]
# ## Exercises
#
# **1.** Show that as $r\to0$ the scale of $S$ tends to that of one mark.
#
# <details><summary>Solution</summary>
#
# A lump then meets one point or none. To first order, $E|A|^\alpha=r\int|\psi|^\alpha$, and the factor $1/r$
# leaves $\int|\psi|^\alpha$.
#
# ```python
# example = smpp.StableField(1.5)
# assert np.isclose(smpp.marked_limit(example, 1e-6).sum.scale, example.marginal.scale, rtol=1e-4)
# ```
#
# </details><br>
#
# **2.** For a positive filter, is the scale of $S$ larger or smaller than Theorem 1 would make it?
#
# <details><summary>Solution</summary>
#
# Compare $E\,A^\alpha$ with $(EA)^\alpha$. By Jensen's inequality the scale is larger for α > 1, smaller for
# α < 1, and the same at α = 1.
#
# ```python
# for index, sign in ((1.5, 1), (1, 0), (0.7, -1)):
#     scale = smpp.marked_limit(smpp.StableField(index), 1).sum.scale
#     assert np.sign(round(scale - 2 * np.pi, 4)) == sign  # ∫ψ = 2π
# ```
#
# </details><br>
#
# **3.** At α = 2, you may take four times as many points: four times as densely, or in four times the area.
# Starting from $r=1$ with the paper's filter, what does each do to the variance of the mean?
#
# <details><summary>Solution</summary>
#
# By Karr's formula the variance is $2(r\cdot4\pi^2+\pi)/N$. More area divides it by 4. More density lowers it
# by 5.5%, since the new points repeat the old ones.
#
# ```python
# sparse, dense = (smpp.marked_limit(smpp.StableField(2), r).sum.scale ** 2 / r for r in (1, 4))
# assert round(1 - dense / sparse, 3) == 0.055
# ```
#
# </details><br>
#
# Next: [Theorem 3](theorem3.ipynb) estimates the law of $S/\sqrt U$ from the data.
