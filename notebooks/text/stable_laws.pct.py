# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Stable laws
#
# **What replaces the central limit theorem when there is no variance?** This notebook assumes that
# theorem and nothing more. All values in it are independent.
#
# A sum of $n$ independent normal values, centred on 0, has the law of $\sqrt n$ times one of them. A law is
# *stable* if the same holds with another power, $n^{1/\alpha}$. The *index* α lies in (0, 2], and 2 is the
# normal law. Every other stable law has a tail $P(|X|>x)$ that falls like $x^{-\alpha}$: too slowly for
# a variance, and for α ≤ 1 too slowly for a mean. Sums of any values with such a tail approach a stable
# law, just as sums of values with a variance approach the normal one.

# %% tags=["parameters"]
alpha = 1.5  # in [0.5, 2]
beta = 0.0  # in [-1, 1]
seed = 6
replicates = 4000
output_dir = ""  # a folder for the figures and tables; empty saves nothing

# %%
import numpy as np
import pandas as pd

import smpp
from smpp.compendium import Checks, Z, begin, panels, sampling_distance, show, sup_distance

run, rng = begin(
    "stable_laws", output_dir, alpha=alpha, beta=beta, seed=seed, replicates=replicates
)
law = smpp.StableLaw(alpha, beta)
if alpha < 0.5:
    raise ValueError(f"alpha must be a number in [0.5, 2] for this notebook, got {alpha}")
checks = Checks(run, decisive=(alpha, beta) == (1.5, 0) and replicates >= 4000)

# %% [markdown]
# ## A running mean that will not settle
#
# The mean of $n$ values is $n^{1/\alpha-1}$ times as spread out as one value. Each panel follows five
# symmetric samples as they grow.

# %%
n = np.arange(1, 10_001)
fig, axes = panels(1, 3, height=2.7, sharey=True)
for ax, index in zip(axes, (2, 1.5, 1), strict=True):
    values = smpp.StableLaw(index).sample((len(n), 5), rng)
    ax.plot(n, values.cumsum(axis=0) / n[:, None], linewidth=0.9)
    ax.set(title=f"α = {index}", xlabel="n", ylim=(-3, 3))
axes[0].set_ylabel("mean of the first n values")
run.figure("running_mean", fig)

# %% [markdown]
# At α = 2 the error falls like $n^{-1/2}$. At α = 1.5 it falls like $n^{-1/3}$, with sudden setbacks. At
# α = 1 the mean of 10,000 values is no better than one value.
#
# Let us check the rate. Here and in every notebook, a check measures the distance from a simulation to a
# claim, and to a *rival* that one might believe instead. The claim must lie within what chance allows,
# and the rival beyond it. Chance is allowed four standard errors, which the code calls `Z`. The distance here is the largest gap between two distribution functions.

# %%
totals = law.sample((100, replicates), rng).sum(axis=0)
drift = 2 / np.pi * beta * np.log(100) if alpha == 1 else 0  # Skewed sums drift at α = 1 alone.
gaps = (sup_distance(totals / rate - drift, law) for rate in (100 ** (1 / alpha), 100**0.5))
checks.add("a sum grows like n^(1/α)", "like √n", *gaps, sampling_distance(replicates))

# %% [markdown]
# ## One value carries the sum
#
# The setbacks are single values. The largest of $n$ is itself of the order of $n^{1/\alpha}$, the size of
# the whole sum, so it never becomes negligible.

# %%
fig, (left, right) = panels(1, 2)
values = smpp.StableLaw(1.2).sample(1000, rng)
path, k = np.append(0, values.cumsum()), np.argmax(abs(values))
left.plot(path, color="0.3", linewidth=0.9)
left.plot([k, k + 1], path[k : k + 2], "C1", linewidth=2.5, label="the largest value")
left.set(xlabel="n", ylabel="sum of the first n values", title="one sample, α = 1.2")
left.legend()
sizes = [10, 30, 100, 300, 1000, 3000]
for index in (2, 1.8, 1.5, 1.2):
    squares = smpp.StableLaw(index).sample((300, sizes[-1]), rng) ** 2
    shares = [np.median(squares[:, :n].max(axis=1) / squares[:, :n].sum(axis=1)) for n in sizes]
    right.semilogx(sizes, shares, "o-", label=f"α = {index}")
right.set(xlabel="n", ylabel="its share of ΣX², median", title="the largest value", ylim=(0, 0.8))
right.legend(ncols=4, columnspacing=1)
run.figure("largest", fig)

# %% [markdown]
# For normal values the share goes to 0, which is why a sample variance settles. For α < 2 it does not, and
# the sample variance stays random for ever.
#
# ## What α and β do
#
# The *skewness* β, from −1 to 1, divides the extremes between the two sides: the upper tail gets the share
# $(1+\beta)/2$. A stable law also has a scale and a location, which are 1 and 0 here.

# %%
x, far = np.linspace(-6, 6, 301), np.geomspace(1, 100, 60)
fig, (left, middle, right) = panels(1, 3)
for index in (2, 1.5, 1, 0.7):
    left.plot(x, smpp.StableLaw(index).pdf(x), label=f"α = {index}")
    middle.loglog(far, smpp.StableLaw(index).sf(far))
for skew, style in ((0, "-"), (0.5, "--"), (1, ":")):
    right.plot(x, smpp.StableLaw(1.3, skew).pdf(x), "k", linestyle=style, label=f"β = {skew}")
left.set(xlabel="x", ylabel="density", title="β = 0")
middle.set(xlabel="x", ylabel="P(X > x)", title="the same laws' tails", ylim=(1e-5, 1))
right.set(xlabel="x", ylabel="density", title="α = 1.3: each has mean 0")
left.legend()
right.legend()
run.figure("densities", fig)

# %% [markdown]
# The middles look alike; the difference lies in the tails. On logarithmic axes they become straight lines
# of slope −α, but for the normal one.
#
# ## Why skew hides the mean
#
# In the right panel, the law with β = 1 has mean 0 and most of its mass well below 0. Rare, huge values make
# up the difference. For β = 1 the chance of a value below the mean is exactly $1/\alpha$. A sample's mean
# has the same shape as one value, so **that chance is the same for a sample of any size**.

# %%
rows = []
for index in (1.1, 1.5, 1.9):
    values = smpp.StableLaw(index, 1).sample((1000, 1000), rng)
    below = {f"n = {n}": np.mean(values[:, :n].mean(axis=1) < 0) for n in (1, 30, 1000)}
    rows.append({"α": index, "1/α": 1 / index, **below})
table = run.table("below", pd.DataFrame(rows))
show(table, digits=2)

gaps = (abs(table["n = 1000"] - chance).max() for chance in (table["1/α"], 0.5))
claim = "with β = 1, a mean falls short with chance 1/α"
checks.add(claim, "with chance 1/2", *gaps, Z * 0.5 / np.sqrt(1000))

# %% [markdown]
# At α = 1.1, nine samples in ten underestimate the mean. An honest interval for losses must therefore
# reach much farther up than down.
#
# ## What a Fourier–Laplace transform is for
#
# To judge a sum without knowing α, the paper divides it by the root of the sum of squares. So it needs the
# *joint* law of $S=n^{-1/\alpha}\sum X$ and $U=n^{-2/\alpha}\sum X^2$. There is no formula for their density,
# and they have no covariance. The tool that remains is
#
# $$\phi(\theta,\gamma)=E\,e^{i\theta S-\gamma U},\qquad\theta\text{ real},\ \gamma\ge0.$$
#
# θ is a frequency that probes $S$, as in a characteristic function. γ is a damping that probes the positive
# $U$, as in a Laplace transform. Three things make φ useful:
#
# - It determines the joint law, and if transforms converge (to a function continuous at 0), so do the laws.
# - It turns a sum of independent terms into a product. Here it is one term's transform to the power $n$.
# - It averages numbers of modulus at most 1, so a simulation estimates it well, however heavy the tails.

# %%
n, theta, gamma, size = 20, np.linspace(0, 3, 16), 0.1, 4 * replicates
terms = law.sample((n, size), rng) / n ** (1 / alpha)
S, U = terms.sum(axis=0), (terms**2).sum(axis=0)
simulated = np.exp(1j * theta[:, None] * S - gamma * U).mean(axis=1)

edges = np.sinh(np.linspace(-12, 12, 8001))
term, chances = (edges[1:] + edges[:-1]) / 2 / n ** (1 / alpha), np.diff(law.cdf(edges))
product = (np.exp(1j * theta[:, None] * term - gamma * term**2) @ chances) ** n
independent = law.cf(theta / n ** (1 / alpha)) ** n * product[0]

fig, (left, right) = panels(1, 2)
left.plot(S[:4000], np.sqrt(U[:4000]), ".", markersize=2, alpha=0.5)
reach = np.quantile(np.sqrt(U), 0.98) * 1.5
left.set(xlabel="S", ylabel="√U", xlim=(-reach, reach), ylim=(0, reach))
right.plot(theta, product.real, label="one term's transform, to the power n")
right.plot(theta, independent.real, ":", label="if S and U were independent")
right.plot(theta, simulated.real, "ko", label="simulated")
right.set(xlabel="θ", ylabel=f"real part of φ(θ, {gamma})")
right.legend()
run.figure("transform", fig)

gaps = (abs(simulated - x).max() for x in (product, independent))
checks.add("the transform is a product", "S and U are independent", *gaps, Z / np.sqrt(size))

# %% [markdown]
# The V on the left is the dependence: when one value carries both sums, $|S|\approx\sqrt U$. The transform
# sees it. The V also shows why the ratio $S/\sqrt U$ is tame although $S$ is not.
#
# ## What was checked

# %%
checks.show()

# %% [markdown]
# ## Exercises
#
# **1.** How many times as many values does it take to halve the error of a mean, at α = 2, 1.5 and 1.1?
#
# <details><summary>Solution</summary>
#
# The error is proportional to $n^{1/\alpha-1}$, so the factor is $2^{\alpha/(\alpha-1)}$: 4, 8 and 2048. The
# mean of $n$ values has the characteristic function `cf(θ / n) ** n`, which confirms it.
#
# ```python
# for index, n in {2: 4, 1.5: 8, 1.1: 2048}.items():
#     halved = smpp.StableLaw(index, scale=0.5)
#     assert np.isclose(smpp.StableLaw(index).cf(1 / n) ** n, halved.cf(1))
# ```
#
# </details><br>
#
# **2.** Student's 95% interval assumes a variance. On 100 independent stable values with α = 1.2, does it
# fail for β = 0? For β = 1?
#
# <details><summary>Solution</summary>
#
# For β = 0 it covers a little too often: a huge value inflates the standard deviation as much as the sum, and
# pulls the t statistic towards ±1. For β = 1 it fails badly, because most samples lack the values that
# balance the mean. Heavy tails alone do it little harm; skew does, and so does [dependence](fields.ipynb).
#
# ```python
# coverage = {}
# for skew in (0, 1):
#     values = smpp.StableLaw(1.2, skew).sample((4000, 100), rng=0)
#     t = 10 * values.mean(axis=1) / values.std(axis=1, ddof=1)
#     coverage[skew] = np.mean(abs(t) < 1.984)
# assert coverage[0] > 0.95 and coverage[1] < 0.6
# ```
#
# </details><br>
#
# **3.** $X$ has a tail of index α. What is the index of $X^2$, and so of $U$?
#
# <details><summary>Solution</summary>
#
# $P(X^2>y)=P(|X|>\sqrt y)$ falls like $y^{-\alpha/2}$. The index is α/2, which is below 1: $U$ has no mean.
#
# ```python
# y = np.array([1e6, 1e8])
# tail = 2 * smpp.StableLaw(1.5).sf(np.sqrt(y))
# assert np.isclose(np.diff(np.log(tail)) / np.diff(np.log(y)), -0.75, atol=1e-3)
# ```
#
# </details><br>
#
# Next: [the paper's model](fields.ipynb), in which the values are dependent.
