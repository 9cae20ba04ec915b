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
# **What changes when we see the field only at $N$ random points?** With Poisson points of intensity
# $r$ in a growing window, the theorem says that
#
# $$\Big(N^{-1/\alpha}\sum X(t_i),\ \ N^{-2/\alpha}\sum X(t_i)^2\Big)\Longrightarrow(S,U).$$
#
# Again $S$ is α-stable and $U$ is α/2-stable. But a lump of noise now counts by the points that
# happen to fall under it. So the constants $\int\psi$ and $\int\psi^2$ of [Theorem 1](theorem1.ipynb)
# become random sums over a Poisson process, $A=\sum\psi(s_j)$ and $B=\sum\psi(s_j)^2$, and with
# $g=\theta A+\sqrt{2\gamma B}\,G$,
#
# $$E\,e^{i\theta S-\gamma U}=\exp\Big\{-\frac1r\Big(E|g|^\alpha
# -i\beta\tan\tfrac{\pi\alpha}2\,E\,\mathrm{sign}(g)|g|^\alpha\Big)\Big\}.$$
#
# The tangent is missing in print, and α = 1 needs the same care as in Theorem 1. Our $(S,U)$ is the
# paper's $(r^{-1/\alpha}\tilde S,r^{-2/\alpha}\tilde U)$.

# %% tags=["parameters"]
alpha = 1.5  # in (0, 2]
beta = 0.8  # in [-1, 1]
seed = 2
replicates = 2000
output_dir = ""  # a folder for the figures and tables; empty saves nothing

# %%
from itertools import product

import numpy as np
import pandas as pd
from scipy import stats

import smpp
from smpp.compendium import (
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
field = smpp.StableField(alpha, beta)


# %% [markdown]
# ## Both sums approach their laws, at every intensity

# %%
def normalised_sums(field, window, r, size, rng):
    """Draws of the left side of (13), centred if α = 1. Empty patterns are left out."""
    sums = np.array(field.sums(window, intensity=r, size=size, rng=rng))
    count, total, squares = sums[:, sums[0] > 0]
    rate = count ** (1 / field.alpha)
    return total / rate - smpp.marked_limit(field, r).centring(count), squares / rate**2


intensities, sizes = (0.25, 1, 4), (4, 8, 16, 32)
laws = {r: smpp.marked_limit(field, r) for r in intensities}
draws = for_each(
    product(intensities[::-1], sizes),
    lambda case, rng: normalised_sums(field, cube(case[1], 2), case[0], replicates, rng),
    rng,
)
rows = []
for r, n in product(intensities, sizes):
    total, squares = draws[r, n]
    second = sup_distance(squares, laws[r].squares) if alpha < 2 else np.nan
    rows.append((r, n, sup_distance(total, laws[r].sum), second))
distances = run.table("distances", pd.DataFrame(rows, columns=["intensity", "n", "S", "U"]))
noise, bias = sampling_distance(replicates), edge_bias(field, cube(32, 2))
assert distances[distances.n == 32][["S", "U"]].max(axis=None) < noise + bias

fig, axes = panels(1, 3)
for k, (limit, name) in enumerate([(laws[1].sum, "S"), (laws[1].squares, "U")]):
    samples = {f"r = 1, n = {n}": draws[1, n][k] for n in (4, 8, 32)}
    quantile_plot(samples, limit, name, axes[k])
axes[0].legend()
distance_plot(distances, "intensity", noise, axes[2])
run.figure("convergence", fig)
run.numbers(alpha=alpha, beta=beta, replicates=replicates)


# %% [markdown]
# The window is an $n\times n$ square. The distance depends on $n$ more than on the number of points:
# it is the edge that costs, as in Theorem 1.
#
# ## The joint transform

# %%
def printed(law, field, theta, gamma):
    """The transform without the tangent; at α = 1, with the term that should not be there."""
    index, phi = field.alpha, np.sqrt(2 * np.pi) ** field.psi.dim
    if index == 1:
        return law.transform(theta, gamma) * np.exp(1j * field.beta * theta * phi)
    # The exponent is homogeneous. Taken near the origin, its logarithm needs no unwinding.
    exponent = np.log(law.transform(theta / 100, gamma / 100**2)) * 100**index
    return np.exp(exponent.real + 1j * exponent.imag / np.tan(np.pi * index / 2))


def compared(pair, law, field, bias):
    table = transform_table(pair, law, bias)
    rival = printed(law, field, table.theta, table.gamma) if field.alpha < 2 else np.nan
    return table.assign(rival=rival)


tables = {r: compared(draws[r, 32], laws[r], field, bias) for r in intensities}
assert all(transform_gap(table) < 1 for table in tables.values())

fig, axes = panels(3, 2, height=7)
for row, (r, table) in zip(axes, tables.items(), strict=True):
    transform_plot(table, "as printed", row)
    row[0].set_title(f"r = {r}, n = 32", loc="left")
run.figure("transform", fig)


# %% [markdown]
# The bands allow four standard errors and the edge. Below, the same check runs over α and β on a
# line; a value under 1 passes.

# %%
def on_a_line(case, rng):
    line = smpp.StableField(*case, psi=smpp.GaussianFilter(dim=1))
    pair = normalised_sums(line, cube(400, 1), 1, 2 * replicates, rng)
    bias = edge_bias(line, cube(400, 1))
    return compared(pair, smpp.marked_limit(line), line, bias)


cases = product((0.7, 1, 1.5, 1.9, 2), (0, 0.8))
found = for_each(cases, on_a_line, rng)
rows = [(*case, transform_gap(x), transform_gap(x, "rival")) for case, x in found.items()]
verdicts = pd.DataFrame(rows, columns=["alpha", "beta", "corrected", "printed"])
show(run.table("verdicts", verdicts), digits=2)
assert (verdicts.corrected < 1).all()

# %% [markdown]
# ## The randomness of the limit comes from the noise alone
#
# The points enter the limit only through averages such as $E|A|^\alpha$, and one large pattern already
# holds those averages. So fix the points, redraw only the field, and the same law should appear.

# %%
fig, (left, right) = panels(1, 2, sharey=True)
grid = np.linspace(*laws[1].sum.ppf([0.05, 0.95]), 200)
for ax, side in ((left, 3), (right, 32)):
    for k in range(4):
        points = rng.uniform(0, side, (side**2, 2))
        total = field.at(points, size=replicates, rng=rng).sum(axis=1) / len(points) ** (1 / alpha)
        total -= laws[1].centring(len(points))
        ax.plot(grid, stats.ecdf(total).cdf.evaluate(grid), label=f"pattern {k + 1}", linewidth=1)
        # A pattern's own averages are off by about N^(−1/2).
        assert side == 3 or sup_distance(total, laws[1].sum) < noise + bias + 1 / side
    ax.plot(grid, laws[1].sum.cdf(grid), "k--", label="limit")
    ax.set(title=f"{side**2} fixed points", xlabel="normalised sum")
left.set_ylabel("distribution function")
right.legend()
run.figure("fixed_points", fig)

# %% [markdown]
# Nine points give laws that differ a little from each other and more from the limit. Large patterns
# are interchangeable.
#
# ## α = 2: Karr's variance
#
# The Gaussian field has covariance $\tau(t)=2\int\psi(x)\psi(x+t)\,dx$. Karr's central limit theorem
# gives $N^{-1/2}\sum X$ the variance $r\int\tau+\tau(0)$: one term for pairs of points, one for each
# point with itself. (The printed text puts the factor $r$ inside τ, which is right only at $r=1$.)

# %%
gaussian, lags = smpp.StableField(2, psi=smpp.GaussianFilter(dim=1)), np.linspace(-12, 12, 97)
covariance, rows = gaussian.codifference(lags), []
for r in intensities:
    karr = r * np.trapezoid(covariance, lags) + covariance[48]
    simulated = np.mean(normalised_sums(gaussian, cube(400, 1), r, replicates, rng)[0] ** 2)
    rows.append((r, karr, 2 * smpp.marked_limit(gaussian, r).sum.scale ** 2, simulated))
    allowed = Z * np.sqrt(2 / replicates) + edge_bias(gaussian, cube(400, 1))
    assert np.isclose(rows[-1][2], karr, rtol=1e-6) and abs(simulated / karr - 1) < allowed
show(run.table("karr", pd.DataFrame(rows, columns=["r", "Karr", "Theorem 2", "simulated"])), 2)

# %% [markdown]
# ## Remark 3: the codifference does not stand in for the covariance
#
# For α < 2 one might guess that $E|A|^\alpha=\frac12(\int\tau+\tau(0))$ at $r=1$, with the codifference
# as τ. The paper says that this fails, and gives no example. Here is one. Let ψ be the indicator of a
# unit interval. Then $\tau(t)=2(1-|t|)_+$ for every α, so the guess is always 2. But $A$ is a
# Poisson count of mean 1.

# %%
indices, lags, counts = np.linspace(0.25, 2, 8), np.linspace(-1, 1, 201), np.arange(40)
boxcars = [smpp.StableField(a, psi=smpp.BallFilter(dim=1, radius=0.5)) for a in indices]
guess = [(np.trapezoid(f.codifference(lags), lags) + f.codifference(0)[0]) / 2 for f in boxcars]
truth = [smpp.marked_limit(f).sum.scale ** f.alpha for f in boxcars]
assert np.allclose(truth, [stats.poisson.pmf(counts, 1) @ counts**a for a in indices], rtol=1e-6)
assert np.allclose(guess, 2) and max(truth[:-1]) < 1.7

fig, ax = panels(height=2.6)
ax.plot(indices, truth, "o-", label="$E|A|^α$")
ax.plot(indices, guess, "s--", label="the guess from the codifference")
ax.set(xlabel="α", ylabel="scale of S, to the power α")
ax.legend()
run.figure("codifference", fig)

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
grid, spreads = np.linspace(-25, 25, 301), []
for k, r in enumerate(intensities):
    limit, simulated = (s / np.sqrt(u) for s, u in (laws[r].sample(100_000, rng), draws[r, 32]))
    ax.plot(grid, stats.ecdf(limit).cdf.evaluate(grid), color=f"C{k}", label=f"limit, r = {r}")
    ax.plot(grid[::6], stats.ecdf(simulated).cdf.evaluate(grid[::6]), ".", color=f"C{k}")
    assert stats.ks_2samp(limit, simulated).statistic < noise + bias
    spreads.append(stats.iqr(limit))
ax.set(xlabel="ΣX / √ΣX² (dots: simulated at n = 32)", ylabel="distribution function")
ax.legend()
run.figure("self_normalised", fig)
assert spreads[0] < spreads[1] < spreads[2]

# %% [markdown]
# The tails are light now, but no table of quantiles can serve: the law depends on α, β, ψ and $r$.
# [Theorem 3](theorem3.ipynb) estimates it from the data.
