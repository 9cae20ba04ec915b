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
# **What happens to the integral of $X$, and of $X^2$, as the window grows?** Take a *prototype* $K$ in
# $d$ dimensions, of volume $\lambda(K)$, and blow it up to $K_n=nK$. The theorem says that, for $0<\alpha\le2$,
#
# $$\Big(n^{-d/\alpha}\int_{K_n}X,\ \ n^{-2d/\alpha}\int_{K_n}X^2\Big)\Longrightarrow(S,U),$$
#
# where $S$ is α-stable and $U$ is positive and α/2-stable. The same few large lumps drive both, so
# they are dependent. Their joint law is given by its [Fourier–Laplace transform](stable_laws.ipynb), in
# which the frequency θ probes $S$ and the damping γ probes $U$. With $G$ standard normal and
# $g=\theta\int\psi+\sqrt{2\gamma\int\psi^2}\,G$,
#
# $$E\,e^{i\theta S-\gamma U}=\exp\Big\{-\lambda(K)\Big(E|g|^\alpha
# -i\beta\tan\tfrac{\pi\alpha}2\,E\,\mathrm{sign}(g)|g|^\alpha\Big)\Big\}.$$
#
# This is (10) with the factor $\tan\frac{\pi\alpha}2$ that the printed text lacks. At α = 1 the skew
# term is $+i\beta\frac2\pi E\,g\log|g|$, and the integral must be centred (`law.centring`). At α = 2,
# $U$ is a constant. The [errata](errata.ipynb) test each of these corrections.
#
# **The idea of the proof.** $\int X$ is linear in the noise, so it is stable and its law is known. The
# trouble is the square. A normal variable removes it, because $e^{-\gamma x^2}=E\,e^{i\sqrt{2\gamma}Gx}$. Use an
# independent one at every place, and the whole exponent becomes $i\int H(x)\,M(dx)$, which is linear in the
# noise again; $H$ is the filter applied to θ plus Gaussian white noise. This is (8). Given $H$, the
# transform depends only on averages such as that of $|H|^\alpha$. Inside the window $H$ is stationary, with
# the law of $g$ at each place, so the law of large numbers ends the proof.

# %% tags=["parameters"]
alpha = 1.3  # in (0, 2]
beta = 0.8  # in [-1, 1]
seed = 1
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

run, rng = begin("theorem1", output_dir, alpha=alpha, beta=beta, seed=seed, replicates=replicates)
field, on_a_line = smpp.StableField(alpha, beta), smpp.GaussianFilter(dim=1)
checks = Checks(run, decisive=(alpha, beta) == (1.3, 0.8) and replicates >= 2000)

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
        values = field.at(np.dstack(np.meshgrid(axis, axis)).reshape(-1, 2), rng=realisation)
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

# The midpoint rule's next term is smaller by about h², which bounds the error in the order.
order = np.median(np.log(errors[:, -3] / errors[:, -1]) / np.log(4))
claim, rival = "Riemann sums err like h²", "like h, as on a rough path"
checks.add(claim, rival, abs(order - 2), abs(order - 1), meshes[-3] ** 2)


# %% [markdown]
# The sums settle at the rate $h^2$ of a smooth function. The field is wild between realisations,
# not within one.
#
# ## The proof in a picture
#
# Here is $H(x)=\int_{K_n}\psi(x+t)\,\big(\theta\,dt+\sqrt{2\gamma}\,B(dt)\big)$ on a line, with $B$ white
# noise. For β = 0 the randomisation says that $E\exp(i\theta\int X-\gamma\int X^2)=E\exp(-\int|H|^\alpha)$, exactly and in
# any window. We check that in a short one, at α = 1.5.

# %%
def randomised(n, theta, gamma, size):
    """Places x, a quarter apart, and draws of H for the window from 0 to n."""
    t, x = np.arange(0.125, n, 0.25), np.arange(-n - 5, 5, 0.25)
    noise = theta * 0.25 + np.sqrt(2 * gamma * 0.25) * rng.standard_normal((size, len(t)))
    return x, noise @ np.exp(-((t[:, None] + x) ** 2) / 2)


theta, gamma = 0.05, 0.02
g = theta * np.sqrt(2 * np.pi) + np.sqrt(2 * gamma * np.sqrt(np.pi)) * rng.standard_normal(10**6)
fig, (left, right) = panels(1, 2, width_ratios=[1.5, 1])
x, H = randomised(40, theta, gamma, 3)
left.axvspan(-40, 0, color="0.93")
left.plot(x, H.T, linewidth=1)
left.set(xlabel="x (shaded: lumps that land in the window)", ylabel="H(x), three draws")
for n in (4, 16, 64, 256):
    averages = (abs(randomised(n, theta, gamma, 40)[1]) ** 1.5).sum(axis=1) * 0.25 / n
    right.semilogx(np.full(40, n), averages, "C0.", alpha=0.5)
right.axhline(np.mean(abs(g) ** 1.5), color="black", linewidth=0.8, label="$E|g|^α$")
right.set(xlabel="n", ylabel="$∫|H|^α / n$")
right.legend()
run.figure("randomisation", fig)

size = 5 * replicates
total, squares = smpp.StableField(1.5, psi=on_a_line).integrals(cube(4, 1), size=size, rng=rng)
direct = np.cos(theta * total) * np.exp(-gamma * squares)
right, wrong = (
    np.exp(-0.25 * (abs(randomised(4, theta, x, size)[1]) ** 1.5).sum(axis=1))
    for x in (gamma, gamma / 2)
)
gaps = (abs(direct.mean() - x.mean()) for x in (right, wrong))
allowed = Z * np.hypot(stats.sem(direct), stats.sem(right))
checks.add("the randomisation (8) is exact", "√γ for √(2γ)", *gaps, allowed)


# %% [markdown]
# $H$ has light tails, whatever α is. That is the gain: its averages settle, on the right, where those of
# $X^2$ never would.
#
# ## Each integral approaches its law
#
# The limit sees only the area of $K$, so a unit square and a disc of area 1 share it. The rival forgets the
# dependence: it gives a lump the weight that it has at one point, $(\int|\psi|^\alpha)^{1/\alpha}$, in place
# of $\int\psi$ for $S$ and of $(\int\psi^2)^{1/2}$ for $U$.

# %%
def normalised_integrals(field, prototype, n, rng):
    """Draws of the left side of (9), centred if α = 1."""
    total, squares = field.integrals(prototype.scaled(n), size=replicates, rng=rng)
    rate = n ** (prototype.dim / field.alpha)
    return total / rate - smpp.continuous_limit(field, prototype).centring(n), squares / rate**2


prototypes, sizes = {"box": cube(1, 2), "ball": smpp.Ball([0, 0], np.pi**-0.5)}, (2, 4, 8, 16, 32)
draws = for_each(
    product(prototypes, sizes),
    lambda case, rng: normalised_integrals(field, prototypes[case[0]], case[1], rng),
    rng,
)
law = smpp.continuous_limit(field, prototypes["box"])
law

# %%
one_point = field.marginal.scale
limits = {"S": (law.sum, replace(law.sum, scale=one_point))}
if alpha < 2:  # At α = 2, U is a point mass, from which the largest gap says nothing.
    limits["U"] = law.squares, replace(law.squares, scale=law.squares.scale * one_point**2 / np.pi)
distances = pd.DataFrame(list(draws), columns=["prototype", "n"]).assign(S=np.nan, U=np.nan)
noise = sampling_distance(replicates)
bias = {name: edge_bias(field, K.scaled(32)) for name, K in prototypes.items()}

fig, axes = panels(1, 3, height=3.2)
for k, (name, (limit, rival)) in enumerate(limits.items()):
    distances[name] = [sup_distance(pair[k], limit) for pair in draws.values()]
    samples = {f"box, n = {n}": draws["box", n][k] for n in (2, 8, 32)}
    quantile_plot(samples, limit, name, axes[k], {"no dependence": rival})
    # Near α = 2, U is so concentrated that a finite window blurs it: the transform alone tests it.
    for shape in prototypes if name == "S" or alpha <= 1.7 else []:
        gaps = (sup_distance(draws[shape, 32][k], x) for x in (limit, rival))
        checks.add(f"the law of {name}, {shape}", "no dependence", *gaps, noise + bias[shape])
axes[0].legend()
distance_plot(run.table("distances", distances), "prototype", noise, axes[2])
run.figure("convergence", fig)
run.numbers(alpha=alpha, beta=beta, replicates=replicates)


# %% [markdown]
# The quantiles close in on the diagonal. What is left at finite $n$ comes from lumps near the edge,
# which the window cuts in part. Their share falls like $1/n$, and the checks allow for it and
# for four standard errors.
#
# ## Jointly: the transform
#
# Two marginal laws do not make a joint one. The transform tests the pair. Its rivals are the printed form,
# and the same form with a minus sign for the tangent: at α = 1.5, where the tangent is −1, that would do.

# %%
def printed(law, field, table, factor=1):
    """The transform with `factor` for the tangent; at α = 1, with the term that is 0 in truth."""
    theta, gamma, index = table.theta.to_numpy(), table.gamma.to_numpy(), field.alpha
    if index == 2:
        return np.nan  # (10) is printed for α < 2 only.
    if index == 1:
        phi = np.sqrt(2 * np.pi) ** field.psi.dim
        return table.limit * np.exp(1j * factor * field.beta * theta * phi)
    # The exponent is homogeneous. Taken near the origin, its logarithm needs no unwinding.
    exponent = np.log(law.transform(theta / 1e3, gamma / 1e6)) * 1e3**index
    return np.exp(exponent.real + 1j * factor * exponent.imag / np.tan(np.pi * index / 2))


table = transform_table(draws["box", 32], law, bias["box"])
table["rival"], table["sign"] = printed(law, field, table), printed(law, field, table, -1)
fig, axes = panels(1, 2, height=3.3)
transform_plot(table, "as printed", axes)
run.figure("transform", fig)

claim = "the transform, n = 32"
checks.add(claim, "as printed", transform_gap(table), transform_gap(table, "rival"), 1)
checks.add(claim, "−1 for the tangent", transform_gap(table), transform_gap(table, "sign"), 1)


# %% [markdown]
# The dots stay in the bands around the corrected form. The printed form has the same modulus, but
# turns by the wrong amount, and for α > 1 the wrong way.
#
# ## Every kind of α
#
# On a line, a window is cheap enough to make the edge small. The table gives the worst gap on
# the grid as a multiple of what is allowed: up to 1 passes. The last column keeps the two marginal laws and
# makes $S$ and $U$ independent.

# %%
def gaps_on_a_line(case, rng):
    line = smpp.StableField(*case, psi=on_a_line)
    limit, pair = (
        smpp.continuous_limit(line, cube(1, 1)),
        normalised_integrals(line, cube(1, 1), 300, rng),
    )
    table = transform_table(pair, limit, edge_bias(line, cube(300, 1)))
    table["printed"] = printed(limit, line, table)
    table["independent"] = limit.transform(table.theta, 0) * limit.transform(0, table.gamma)
    return *case, *(transform_gap(table, x) for x in ("limit", "printed", "independent"))


rows = for_each(product((0.7, 1, 1.3, 1.9, 2), (0, 0.8)), gaps_on_a_line, rng).values()
verdicts = pd.DataFrame(rows, columns=["alpha", "beta", "corrected", "printed", "independent"])
show(run.table("verdicts", verdicts), digits=2)

claim, worst = "the transform, worst α and β", verdicts.corrected.max()
checks.add(claim, "as printed, β ≠ 0", worst, verdicts.query("beta != 0").printed.min(), 1)
checks.add(
    claim, "S, U independent, α ≤ 1.3", worst, verdicts.query("alpha <= 1.3").independent.min(), 1
)

# %% [markdown]
# The corrected form passes everywhere. The printed one, which is for α < 2, fails wherever β ≠ 0; the paper's own study
# has β = 0, so its tables do not suffer. The dependence between $S$ and $U$ fades as α nears 2.
#
# ## Remark 1: an interval from a field seen everywhere
#
# The paper leaves this to the reader. Over a window of volume $V$, let $\hat\mu$ be the average of the field
# and $\hat\sigma^2$ its mean square about $\hat\mu$. For α > 1, $\sqrt V(\hat\mu-\mu)/\hat\sigma$ tends to
# $S/\sqrt U$. If α, β and ψ are known, so are that ratio's quantiles $q$, and the interval runs from
# $\hat\mu-q_{0.975}\,\hat\sigma/\sqrt V$ to $\hat\mu-q_{0.025}\,\hat\sigma/\sqrt V$.

# %%
line, volume = smpp.StableField(1.5, 0.8, mean=10, psi=on_a_line), 600
total, squares = line.integrals(cube(volume, 1), size=replicates, rng=rng)
estimate = total / volume
error = np.sqrt((squares / volume - estimate**2) / volume)

coverage = {}
for name, skew in (("the true law", 0.8), ("the law for β = 0", 0)):
    S, U = smpp.continuous_limit(replace(line, beta=skew), cube(1, 1)).sample(20_000, rng)
    low, high = np.quantile(S / np.sqrt(U), [0.025, 0.975])
    coverage[name] = np.mean((estimate - high * error <= 10) & (estimate - low * error >= 10))
    print(f"With the quantiles of {name}, {coverage[name]:.1%} of the intervals cover.")
allowed = Z * np.sqrt(0.95 * 0.05 * (1 / replicates + 1 / 20_000)) + edge_bias(
    line, cube(volume, 1)
)
gaps = (abs(x - 0.95) for x in coverage.values())
checks.add("Remark 1's interval covers 0.95", "quantiles that ignore β", *gaps, allowed)


# %% [markdown]
# ## A filter that breaks the conditions
#
# The field exists as soon as $\int|\psi|^\alpha$ is finite. The theorem asks for more: ψ must be bounded,
# continuous almost everywhere, and *integrable*. Take α = 1.5 and $\psi(x)=(1+x)^{-p}$ for $x\ge0$. For
# $p=0.8$ the field exists, but $\int\psi$ is infinite. No simulation is needed: by (6), $\int_0^nX$ is stable,
# with the scale $(\int|F|^\alpha)^{1/\alpha}$, where $F(x)=\int_0^n\psi(x+t)\,dt$.

# %%
def scale_of_the_integral(p, n):
    x = n * np.concatenate([np.linspace(-1, 0, 2000), np.geomspace(1e-9, 1e10, 2000)])
    F = ((1 + x + n) ** (1 - p) - (1 + np.maximum(x, 0)) ** (1 - p)) / (1 - p)
    return np.trapezoid(abs(F) ** 1.5, x) ** (1 / 1.5)


lengths = 10.0 ** np.arange(1, 9)
fig, ax = panels(height=2.6)
for p in (3, 1.5, 0.8):
    scales = np.array([scale_of_the_integral(p, n) for n in lengths])
    ax.loglog(lengths, scales / lengths ** (1 / 1.5), "o-", label=f"p = {p}")
ax.set(xlabel="n", ylabel="scale of $n^{-1/α} ∫X$")
ax.legend()
run.figure("long_filter", fig)

# The "1 +" in ψ leaves a relative error of about n^(p − 1).
power, allowed = np.log10(scales[-1] / scales[-2]), lengths[-2] ** (0.8 - 1)
gaps = abs(power - (1 / 1.5 + 1 - 0.8)), abs(power - 1 / 1.5)
checks.add("at p = 0.8, ∫X grows like n^(1/α + 1 − p)", "like n^(1/α)", *gaps, allowed)

# %% [markdown]
# The integrable filters level off at $\int\psi=1/(p-1)$. The long one never does: its field has *long
# memory*, and the theorem's rate is wrong for it.
#
# ## What was checked

# %%
checks.show()

# %% [markdown]
# ## Exercises
#
# **1.** A filter changes sign, and $\int\psi=0$. What is $S$? What is $U$?
#
# <details><summary>Solution</summary>
#
# A lump well inside the window adds nothing to $\int X$, so $S=0$: only the edge is left, and it is of
# smaller order. Its square still counts, so $U$ is as random as ever.
#
# ```python
# wave = smpp.Filter(lambda x: x[:, 0] * np.exp(-(x[:, 0] ** 2)), dim=1, radius=5)
# limit = smpp.continuous_limit(smpp.StableField(1.5, psi=wave), cube(1, 1))
# assert limit.sum.scale == 0 and limit.squares.scale > 0
# ```
#
# </details><br>
#
# **2.** Put θ = 0 in the transform. Show that $U$ is positive and α/2-stable, whose Laplace transform has
# the form $\exp(-a\gamma^{\alpha/2})$, and find $a$.
#
# <details><summary>Solution</summary>
#
# Now $g$ is symmetric, so the skew term is 0, and $a=\lambda(K)\,(2\int\psi^2)^{\alpha/2}\,E|G|^\alpha$. For the
# paper's filter $\int\psi^2=\pi$.
#
# ```python
# a = (2 * np.pi) ** 0.75 * stats.norm.expect(lambda x: abs(x) ** 1.5)
# limit = smpp.continuous_limit(smpp.StableField(1.5, 0.8), cube(1, 2))
# assert np.isclose(limit.transform(0, 0.3), np.exp(-a * 0.3**0.75))
# ```
#
# </details><br>
#
# **3.** At α = 2, find the variance of $S/\sqrt U$ for the paper's filter. How often would the interval
# with the normal quantiles ±1.96 cover?
#
# <details><summary>Solution</summary>
#
# $S$ is normal with variance $2\lambda(K)(\int\psi)^2$, and $U=2\lambda(K)\int\psi^2$. The ratio has variance
# $(2\pi)^2/\pi=4\pi$, so the interval covers 42% of the time. Dependence alone does that.
#
# ```python
# limit = smpp.continuous_limit(smpp.StableField(2), cube(3, 2))
# variance = 2 * limit.sum.scale**2 / limit.squares.loc
# assert np.isclose(variance, 4 * np.pi)
# assert round(2 * stats.norm.cdf(1.96 / np.sqrt(variance)) - 1, 2) == 0.42
# ```
#
# </details><br>
#
# Next: [Theorem 2](theorem2.ipynb).
