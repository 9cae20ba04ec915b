# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # The model in pictures
#
# **What does a heavy-tailed, dependent field look like?** The paper's model is a moving average of
# stable noise,
#
# $$X(t)=\int\psi(x+t)\,M(dx).$$
#
# The noise $M$ gives independent α-stable masses to disjoint sets. The index α sets how wild they
# are (2 is Gaussian), β tilts them up or down, and the filter ψ is the shape that each mass leaves
# on the field.

# %% tags=["parameters"]
alpha = 1.5  # in (0, 2]
beta = 0.0  # in [-1, 1]
seed = 1
replicates = 4000
output_dir = ""  # a folder for the figures and tables; empty saves nothing

# %%
import numpy as np
from scipy import stats

import smpp
from smpp import plots
from smpp.compendium import Z, begin, panels, sampling_distance, sup_distance

run, rng = begin("fields", output_dir, alpha=alpha, beta=beta, seed=seed, replicates=replicates)
field = smpp.StableField(alpha, beta)

# %% [markdown]
# ## One dimension: α and β

# %%
times = np.linspace(0, 100, 1001)
fig, axes = panels(2, 3, height=3.8, sharex=True)
for row, skew in zip(axes, (0, 1), strict=True):
    for ax, index in zip(row, (2, 1.2, 0.8), strict=True):
        line = smpp.StableField(index, skew, psi=smpp.GaussianFilter(dim=1))
        ax.plot(times, line.at(times, rng=seed), linewidth=1)
        ax.set_title(f"α = {index}, β = {skew}")
fig.supxlabel("t")
fig.supylabel("X(t)")
run.figure("paths", fig)

# %% [markdown]
# As α falls, a few lumps take over, and each is a copy of ψ. With β = 1 the large ones all point up.
# At α = 2, β has no effect on the law.
#
# ## Two dimensions: α and ψ

# %%
filters = {
    "Gaussian": smpp.GaussianFilter(),
    "exponential": smpp.ExponentialFilter(),
    "ball": smpp.BallFilter(radius=1.5),
    "sign-changing": smpp.Filter(lambda x: x[:, 0] * np.exp(-(x**2).sum(1) / 2), dim=2, radius=4),
}
grid = np.stack(np.meshgrid(*[np.linspace(0, 20, 90)] * 2), axis=-1).reshape(-1, 2)
fig, axes = panels(2, 4, height=4.5, sharex=True, sharey=True)
for row, index in zip(axes, (2, alpha), strict=True):
    for ax, (name, psi) in zip(row, filters.items(), strict=True):
        values = smpp.StableField(index, beta, psi=psi).at(grid, rng=seed).reshape(90, 90)
        values /= np.abs(values).max()
        image = ax.imshow(values, "RdBu_r", vmin=-1, vmax=1, extent=(0, 20, 0, 20), origin="lower")
        ax.set_title(f"{name}, α = {index}")
fig.colorbar(image, ax=axes, label="X / max |X|", shrink=0.8)
fig.supxlabel("x")
fig.supylabel("y")
run.figure("maps", fig)

# %% [markdown]
# A large value never comes alone: its neighbours within the reach of ψ share it. That is the
# dependence that breaks the ordinary t interval, on top of the missing variance.
#
# ## The law at one point
#
# $X(t)$ is α-stable, with scale $(\int|\psi|^\alpha)^{1/\alpha}$.

# %%
law, values = field.marginal, field.at([0, 0], size=replicates, rng=rng)[:, 0]
fig, (left, right) = panels(1, 2)
edges = np.linspace(*law.ppf([0.04, 0.96]), 41)
left.stairs(np.histogram(values, edges)[0] / replicates, edges, fill=True, alpha=0.5)
left.plot((edges[1:] + edges[:-1]) / 2, np.diff(law.cdf(edges)), "k")
left.set(xlabel="X(t)", ylabel="share in a bin")
far = np.sort(np.abs(values))[::-1][: replicates // 2]
right.loglog(far, np.arange(1, len(far) + 1) / replicates, ".", label="simulated")
right.loglog(far, law.sf(far) + law.cdf(-far), "k", label="stable law")
right.set(xlabel="x", ylabel="P(|X(t)| > x)")
right.legend()
run.figure("marginal", fig)

assert sup_distance(values, law) < sampling_distance(replicates)
law

# %% [markdown]
# For α < 2 the tail on the right is a straight line of slope −α.
#
# ## Seen at Poisson points
#
# We see the field only at random points, $r$ of them to a unit of area on average. The points with
# their values are the *marked point process*.

# %%
window = smpp.Box([0, 0], [10, 10])
fig, axes = panels(1, 3, height=2.6)
for ax, intensity in zip(axes, (0.25, 1, 4), strict=True):
    points = rng.uniform(0, 10, (rng.poisson(100 * intensity), 2))
    seen = smpp.Pattern(points, field.at(points, rng=seed), window)
    plots.pattern(seen, ax).set_title(f"r = {intensity}: {len(seen)} points")
run.figure("sampling", fig)

# A Poisson count has variance equal to its mean, so this sum of squares is χ².
counts = np.array([len(field.sample(window, rng=rng)) for _ in range(200)])
assert abs(stats.norm.ppf(stats.chi2.cdf(((counts - 100) ** 2).sum() / 100, 200))) < Z

# %% [markdown]
# All three panels show one realisation. Denser points mostly repeat what their neighbours say.
#
# ## Two simulators
#
# The paper sums the first 100 terms of a series whose lumps are placed by Cauchy densities around
# the window's centre. Few of them land far out. The *lattice* puts a stable mass on every cell near
# the points. The maps show the median of $|X|$ over its true value, in the paper's 5 × 20 window.

# %%
symmetric = smpp.StableField(min(alpha, 1.9))  # The series needs β = 0 and α < 2.
grid = np.stack(np.meshgrid(np.linspace(0, 20, 41), np.linspace(0, 5, 11)), axis=-1).reshape(-1, 2)
fig, axes = panels(2, 1, height=4.4, sharex=True)
ratios = {}
for ax, name in zip(axes, ("series", "lattice"), strict=True):
    values = symmetric.at(grid, size=replicates, simulator=name, rng=rng)
    ratios[name] = (np.median(np.abs(values), axis=0) / symmetric.marginal.ppf(0.75)).reshape(
        11, 41
    )
    image = ax.imshow(ratios[name], vmin=0, vmax=1.1, extent=(-0.25, 20.25, -0.25, 5.25))
    ax.set(title=f"{name}, α = {symmetric.alpha}", ylabel="y")
    # At a corner, half of the values should lie between the law's quartiles.
    inside = np.mean(np.abs(values[:, 0]) < symmetric.marginal.ppf(0.75))
    agrees = abs(inside - 0.5) < Z * 0.5 / np.sqrt(replicates)
    assert agrees if name == "lattice" else (not agrees or replicates < 2000 or alpha < 1)
ax.set_xlabel("x")
fig.colorbar(image, ax=axes, label="median |X| / true median")
run.figure("simulators", fig)
run.numbers(alpha=symmetric.alpha, centre=ratios["series"][5, 20], corner=ratios["series"][0, 0])

# %% [markdown]
# The series is not stationary: it keeps most of its scale at the centre and little at the ends. It
# is the right tool for [reproducing the tables](coverage.ipynb), and the lattice is the default for
# everything else. Next: [Theorem 1](theorem1.ipynb).
