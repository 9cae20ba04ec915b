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
# The noise $M$ gives independent [α-stable](stable_laws.ipynb) masses to disjoint sets. The index α sets how wild they
# are (2 is Gaussian), β tilts them up or down, and the filter ψ is the shape that each mass leaves
# on the field. We call a large mass, with the shape that it leaves, a *lump*.

# %% tags=["parameters"]
alpha = 1.5  # in (0, 2]
beta = 0.0  # in [-1, 1]
seed = 1
replicates = 4000
output_dir = ""  # a folder for the figures and tables; empty saves nothing

# %%
import numpy as np
from matplotlib import colors

import smpp
from smpp.compendium import Checks, Z, begin, panels, sampling_distance, sup_distance

run, rng = begin("fields", output_dir, alpha=alpha, beta=beta, seed=seed, replicates=replicates)
field = smpp.StableField(alpha, beta)
checks = Checks(run, decisive=(alpha, beta) == (1.5, 0) and replicates >= 4000)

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
# $X(t)$ is α-stable, with scale $(\int|\psi|^\alpha)^{1/\alpha}$. The rival is the rule for
# variances, $(\int\psi^2)^{1/2}$.

# %%
law, values = field.marginal, field.at([0, 0], size=replicates, rng=rng)[:, 0]
fig, (left, right) = panels(1, 2)
edges = np.linspace(*law.ppf([0.04, 0.96]), 41)
density = np.histogram(values, edges)[0] / replicates / np.diff(edges)
rival, x = smpp.StableLaw(alpha, beta, np.sqrt(np.pi), law.loc), np.linspace(*edges[[0, -1]], 200)
left.stairs(density, edges, fill=True, alpha=0.5)
left.plot(x, law.pdf(x), "k", label="stable law")
left.plot(x, rival.pdf(x), "k:", label="rival")
left.set(xlabel="X(t)", ylabel="density")
left.legend()
far = np.sort(np.abs(values))[::-1][: replicates // 2]
right.loglog(far, np.arange(1, len(far) + 1) / replicates, ".", label="simulated")
right.loglog(far, law.sf(far) + law.cdf(-far), "k", label="stable law")
right.set(xlabel="x", ylabel="P(|X(t)| > x)")
right.legend()
run.figure("marginal", fig)

gaps = sup_distance(values, law), sup_distance(values, rival)
checks.add("the law of X(t)", "the rule for variances", *gaps, sampling_distance(replicates))
law

# %% [markdown]
# For α < 2 the tail on the right becomes a straight line of slope −α.
#
# ## Seen at Poisson points
#
# We see the field only at random points, $r$ of them to a unit of area on average: $r$ is the
# *intensity*. The value at a point is its *mark*, and the whole is the *marked point process*.

# %%
window = smpp.Box([0, 0], [10, 10])
grid = np.dstack(np.meshgrid(*[np.linspace(0, 10, 100)] * 2)).reshape(-1, 2)
whole = field.at(grid, rng=seed).reshape(100, 100)
look = dict(cmap="RdBu_r", norm=colors.CenteredNorm(halfrange=abs(whole).max()))
fig, axes = panels(1, 4, height=2.5, sharex=True, sharey=True)
image = axes[0].imshow(whole, extent=(0, 10, 0, 10), origin="lower", **look)
axes[0].set(title="the field", xlabel="x", ylabel="y", xticks=[0, 5, 10], yticks=[0, 5, 10])
for ax, intensity in zip(axes[1:], (0.25, 1, 4), strict=True):
    points = rng.uniform(0, 10, (rng.poisson(100 * intensity), 2))
    ax.scatter(*points.T, 24, field.at(points, rng=seed), edgecolors="0.5", linewidths=0.3, **look)
    ax.set(title=f"r = {intensity}: {len(points)} points", xlabel="x", aspect=1)
fig.colorbar(image, ax=axes, label="X", shrink=0.8)
run.figure("sampling", fig)

spread = np.mean((field.sums(window, size=400, rng=rng)[0] - 100) ** 2) / 100
claim, rival = "the count's variance is its mean", "the count is fixed"
checks.add(claim, rival, abs(spread - 1), spread, Z * np.sqrt(2 / 400))

# %% [markdown]
# All four panels show one realisation, on one colour scale. Denser points mostly repeat what their neighbours say.
#
# ## Two simulators
#
# The paper sums the first 100 terms of a series whose lumps are placed by a Cauchy density around
# the window's centre, so few of them land far out. The *lattice* puts a stable mass on every cell near
# the points. The maps show the median of $|X|$ over its true value, in the paper's 5 × 20 window.

# %%
symmetric = smpp.StableField(min(alpha, 1.9))  # The series needs β = 0 and α < 2.
grid = np.stack(np.meshgrid(np.linspace(0, 20, 41), np.linspace(0, 5, 11)), axis=-1).reshape(-1, 2)
fig, axes = panels(2, 1, height=4.4, sharex=True)
ratios, gaps = {}, {}
for ax, name in zip(axes, ("series", "lattice"), strict=True):
    values = symmetric.at(grid, size=replicates, simulator=name, rng=rng)
    ratios[name] = (np.median(np.abs(values), axis=0) / symmetric.marginal.ppf(0.75)).reshape(
        11, 41
    )
    image = ax.imshow(ratios[name], vmin=0, vmax=1.1, extent=(-0.25, 20.25, -0.25, 5.25))
    ax.set(title=f"{name}, α = {symmetric.alpha}", ylabel="y")
    gaps[name] = sup_distance(values[:, 0], symmetric.marginal)
ax.set_xlabel("x")
fig.colorbar(image, ax=axes, label="median |X| / true median")
run.figure("simulators", fig)
run.numbers(alpha=symmetric.alpha, centre=ratios["series"][5, 20], corner=ratios["series"][0, 0])
claim, rival = "the lattice has the law at a corner", "the series has it"
checks.add(claim, rival, gaps["lattice"], gaps["series"], sampling_distance(replicates))

# %% [markdown]
# The cut series is not stationary: its median is about a tenth too small at the centre, and far too small at the ends.
# How much too small depends on how one reads "the Cauchy density" in the plane. We take a product of two;
# row 10 of the [errata](errata.ipynb) tries the isotropic one as well. The paper itself warns that the series
# converges slowly. We use it to [reproduce the tables](coverage.ipynb), and the lattice for everything else.

# %% [markdown]
# ## What was checked

# %%
checks.show()

# %% [markdown]
# ## Exercises
#
# **1.** Find the scale of $X(t)$ for the paper's filter $\psi(x)=e^{-|x|^2/2}$ in the plane.
#
# <details><summary>Solution</summary>
#
# $\int e^{-\alpha|x|^2/2}\,dx=2\pi/\alpha$, so the scale is $(2\pi/\alpha)^{1/\alpha}$.
#
# ```python
# for index in (0.8, 1.5, 2):
#     assert np.isclose(smpp.StableField(index).marginal.scale, (2 * np.pi / index) ** (1 / index))
# ```
#
# </details><br>
#
# **2.** The noise has β = 1, so its large masses are all positive. Choose a filter that makes the field
# symmetric all the same.
#
# <details><summary>Solution</summary>
#
# Any odd filter will do: each lump then has a trough as deep as its peak is high.
#
# ```python
# odd = smpp.Filter(lambda x: x[:, 0] * np.exp(-(x[:, 0] ** 2)), dim=1, radius=5)
# assert abs(smpp.StableField(1.5, 1, psi=odd).marginal.beta) < 1e-9
# ```
#
# </details><br>
#
# **3.** With the ball filter of radius 1 on a line, $X(0)$ is among its largest 1% of values. How likely is
# it that $X(1)$ is too, at α = 1.2?
#
# <details><summary>Solution</summary>
#
# So large a value nearly always comes from one lump, equally likely to lie anywhere within 1 of the origin.
# Half of those places are within 1 of the other point as well, so the chance is about 1/2. For independent
# values it would be 1%.
#
# ```python
# example = smpp.StableField(1.2, psi=smpp.BallFilter(dim=1))
# large = example.at([0, 1], size=40_000, rng=0) > example.marginal.ppf(0.99)
# assert abs(large[large[:, 0], 1].mean() - 0.5) < Z * 0.5 / np.sqrt(400)
# ```
#
# </details><br>
#
# Next: [Theorem 1](theorem1.ipynb).
