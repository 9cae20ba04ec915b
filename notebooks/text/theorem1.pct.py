# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Theorem 1: a field seen everywhere
#
# **What happens to the integral of $X$, and of $X^2$, as the window grows?** Blow a prototype $K$ up
# to $K_n=nK$. The theorem says that, for $0<\alpha\le2$,
#
# $$\Big(n^{-d/\alpha}\int_{K_n}X,\ \ n^{-2d/\alpha}\int_{K_n}X^2\Big)\Longrightarrow(S,U),$$
#
# where $S$ is α-stable and $U$ is positive and α/2-stable. The same few large lumps drive both, so
# they are dependent. With $g=\theta\int\psi+\sqrt{2\gamma\int\psi^2}\,G$ and $G$ standard normal,
#
# $$E\,e^{i\theta S-\gamma U}=\exp\Big\{-\lambda(K)\Big(E|g|^\alpha
# -i\beta\tan\tfrac{\pi\alpha}2\,E\,\mathrm{sign}(g)|g|^\alpha\Big)\Big\}.$$
#
# This is (10) with the factor $\tan\frac{\pi\alpha}2$ that the printed text lacks. At α = 1 the skew
# term is $+i\beta\frac2\pi E\,g\log|g|$, and the integral must be centred (`law.centring`). At α = 2,
# $U$ is a constant. The [errata](errata.ipynb) test each of these corrections.

# %% tags=["parameters"]
alpha = 1.5  # in (0, 2]
beta = 0.8  # in [-1, 1]
seed = 1
replicates = 2000
output_dir = ""  # a folder for the figures and tables; empty saves nothing

# %%
from itertools import product

import numpy as np
import pandas as pd

import smpp
from smpp.compendium import (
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

run, rng = begin("theorem1", output_dir, alpha=alpha, beta=beta, seed=seed, replicates=replicates)
field = smpp.StableField(alpha, beta)

# %% [markdown]
# ## First, the integrals exist
#
# Definition 1 takes the integral of a random field to be the limit, in probability, of its Riemann
# sums. A seed fixes a realisation here, so we can refine the mesh under one and the same field.

# %%
meshes, window, errors = 4 / 2 ** np.arange(7), cube(4, 2), []
for realisation in rng.integers(2**32, size=30):
    exact = np.array(field.integrals(window, rng=realisation))
    for h in meshes:
        axis = np.arange(h / 2, 4, h)
        values = field.at(list(product(axis, axis)), rng=realisation)
        errors.append(h**2 * np.array([values.sum(), (values**2).sum()]) / exact - 1)
errors = np.abs(errors).reshape(30, len(meshes), 2)

fig, axes = panels(1, 2, height=2.8, sharey=True)
for k, (ax, name) in enumerate(zip(axes, ("∫X", "∫X²"), strict=True)):
    ax.loglog(meshes, errors[..., k].T, color="0.8", linewidth=0.6)
    ax.loglog(meshes, np.median(errors[..., k], axis=0), "o-", label="median of 30 realisations")
    ax.set(xlabel="mesh h", title=name)
axes[0].set_ylabel("relative error of the Riemann sum")
axes[0].legend()
run.figure("riemann", fig)

# The midpoint rule has order 2: a mesh four times finer must do better than order 1.5 would.
assert (np.median(errors[:, -1] / errors[:, -3], axis=0) < 4**-1.5).all()


# %% [markdown]
# Every path settles, at the rate $h^2$ of a smooth function. The field is wild between realisations,
# not within one.
#
# ## Each integral approaches its law
#
# The limit sees only the area of $K$, so a unit square and a disc of area 1 share it.

# %%
def normalised_integrals(field, prototype, n, size, rng):
    """Draws of the left side of (9), centred if α = 1."""
    total, squares = field.integrals(prototype.scaled(n), size=size, rng=rng)
    rate = n ** (prototype.dim / field.alpha)
    return total / rate - smpp.continuous_limit(field, prototype).centring(n), squares / rate**2


prototypes = {"box": cube(1, 2), "ball": smpp.Ball([0, 0], np.pi**-0.5)}
sizes = (2, 4, 8, 16, 32)
law = smpp.continuous_limit(field, prototypes["box"])
draws = for_each(
    product(prototypes, sizes),
    lambda case, rng: normalised_integrals(field, prototypes[case[0]], case[1], replicates, rng),
    rng,
)
law

# %%
rows = []
for (name, n), (total, squares) in draws.items():
    # At α = 2, U is a point mass, from which the sup distance says nothing.
    second = sup_distance(squares, law.squares) if alpha < 2 else np.nan
    rows.append((name, n, sup_distance(total, law.sum), second))
distances = run.table("distances", pd.DataFrame(rows, columns=["prototype", "n", "S", "U"]))
noise = sampling_distance(replicates)

fig, axes = panels(1, 3)
for k, (limit, name) in enumerate([(law.sum, "S"), (law.squares, "U")]):
    samples = {f"box, n = {n}": draws["box", n][k] for n in (2, 8, 32)}
    quantile_plot(samples, limit, name, axes[k])
axes[0].legend()
distance_plot(distances, "prototype", noise, axes[2])
run.figure("convergence", fig)

bias = {name: edge_bias(field, K.scaled(32)) for name, K in prototypes.items()}
for row in distances[distances.n == 32].itertuples():
    assert np.nanmax([row.S, row.U]) < noise + bias[row.prototype]
run.numbers(alpha=alpha, beta=beta, replicates=replicates)


# %% [markdown]
# The quantiles close in on the diagonal. What is left at finite $n$ comes from lumps near the edge,
# which the window cuts in part. Their share falls like $1/n$, and the checks here allow for it and
# for four standard errors.
#
# ## Jointly: the transform
#
# Two marginal laws do not make a joint one. The Fourier–Laplace transform tests the pair.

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


tables = {name: compared(draws[name, 32], law, field, bias[name]) for name in prototypes}
assert all(transform_gap(table) < 1 for table in tables.values())

fig, axes = panels(2, 2, height=5.2, sharex=True)
for row, (name, table) in zip(axes, tables.items(), strict=True):
    transform_plot(table, "as printed", row)
    row[0].set_title(f"{name}, n = 32", loc="left")
run.figure("transform", fig)


# %% [markdown]
# The dots stay in the bands around the corrected form. The printed form has the same modulus, but
# for α > 1 it turns the wrong way.
#
# ## Every kind of α
#
# On a line, a window is cheap enough to make the edge negligible. The table gives the worst gap on
# the grid as a multiple of what is allowed: below 1 passes. Equation (10) is printed for α < 2 only.

# %%
def on_a_line(case, rng):
    line = smpp.StableField(*case, psi=smpp.GaussianFilter(dim=1))
    pair = normalised_integrals(line, cube(1, 1), 300, 2 * replicates, rng)
    limit = smpp.continuous_limit(line, cube(1, 1))
    return compared(pair, limit, line, edge_bias(line, cube(300, 1)))


cases = product((0.7, 1, 1.5, 1.9, 2), (0, 0.8))
found = for_each(cases, on_a_line, rng)
rows = [(*case, transform_gap(x), transform_gap(x, "rival")) for case, x in found.items()]
verdicts = pd.DataFrame(rows, columns=["alpha", "beta", "corrected", "printed"])
show(run.table("verdicts", verdicts), digits=2)
assert (verdicts.corrected < 1).all()

# %% [markdown]
# The corrected form passes everywhere. The printed one fails wherever β ≠ 0. The paper's own study
# has β = 0, so its tables do not suffer. Next: [Theorem 2](theorem2.ipynb).
