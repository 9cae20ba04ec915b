# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Rates: how large must the window be?
#
# **The three theorems hold in the limit. How far away is it?** The paper gives no rates. Here we take four things
# that keep a finite window from its limit. For each we derive a formula with no fitted constant, and run an
# experiment that could refute it. The derivations find the leading term; they are not proofs.
#
# | Obstacle | It delays | Its order |
# | --- | --- | --- |
# | The edge | Theorems 1 and 2 | $1/n$, for a window of side $n$ |
# | The skew offset | the sum of squares, in both | $\beta^2\tan^2(\pi\alpha/2)\,/\,n^d$ |
# | Infinite ends | Method 2, with blocks of $b$ points | $b\,e^{-b}$ |
# | The centring shift | Theorem 3 | $(b/N)^{1-1/\alpha}$ |
#
# The last is by far the slowest. Throughout, $1<\alpha\le2$, the filter is the paper's $\psi(x)=e^{-|x|^2/2}$, and there is one
# point to a unit of volume. We write $\Phi=\int\psi$ and $\Phi_2^2=\int\psi^2$, and $G$ for a standard normal variable.

# %% tags=["parameters"]
seed = 5
replicates = 40  # long lines for each setting of the centring shift; `make` uses 250
output_dir = ""  # a folder for the figures and tables; empty saves nothing

# %%
from itertools import product

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view
from scipy import integrate, optimize, special, stats

import smpp
from smpp.compendium import Checks, Z, begin, cube, edge_bias, for_each, panels, show

run, rng = begin("rates", output_dir, seed=seed, replicates=replicates)
checks = Checks(run, decisive=replicates >= 40)
phi, energy = np.sqrt(2 * np.pi), np.sqrt(np.pi)  # Φ and Φ₂² on a line


def field(alpha, beta=0, dim=1):
    return smpp.StableField(alpha, beta, psi=smpp.GaussianFilter(dim=dim))


def minus_log_mean(draws):
    """The exponent that the draws' mean stands for, and its standard error."""
    return -np.log(draws.mean()), stats.sem(draws) / draws.mean()


def worst(simulated, formula, allowed):
    """The largest gap, as a multiple of what is allowed. Up to 1 passes a check."""
    return np.max(abs(simulated - formula) / allowed)


# %% [markdown]
# ## The edge
#
# On the line, exchange the two integrals as in [Theorem 1](theorem1.ipynb):
#
# $$\int_0^nX(t)\,dt=\Phi\int w(x)\,M(dx),\qquad w(x)=\frac1\Phi\int_0^n\psi(x+t)\,dt.$$
#
# Here $w(x)$ is the share of a lump of noise that the filter spreads into the window. The integral is stable at every
# $n$, and its scale to the power α is $\Phi^\alpha\int w^\alpha$. The limit counts each lump wholly or not at all, which puts $n$
# for $\int w^\alpha$. In truth a lump at depth $u$ inside an edge has the share $P(G\le u)$, and its mirror image outside has
# $P(G>u)$. Their shares add up to 1, but their αth powers add up to less. So each edge loses the length
#
# $$e_\alpha=\int_0^\infty\big(1-P(G\le u)^\alpha-P(G>u)^\alpha\big)\,du.$$
#
# A line has two edges. In a cube both the filter and the window are products over the axes, so
#
# $$\Big(\frac{\text{scale in the window}}{\text{scale in the limit}}\Big)^\alpha=\Big(1-\frac{2e_\alpha}n\Big)^d,$$
#
# as long as no lump reaches two opposite edges. The loss goes by the side $n$, and not by the volume $n^d$. To measure
# the left side, divide the integral by its scale in the limit, $\Phi\,n^{d/\alpha}$, and call the result $Y$. A symmetric stable
# variable has $E\cos Y=e^{-\text{scale}^\alpha}$, so at β = 0 the left side is $-\log E\cos Y$.

# %%
def edge_length(alpha):
    """e_α."""
    lost = integrate.quad(lambda u: 1 - special.ndtr(u) ** alpha - special.ndtr(-u) ** alpha, 0, 10)
    return lost[0]


def scale_ratio(case, rng):
    d, n = case
    total, _ = field(1.5, dim=d).integrals(cube(n, d), size=4000, rng=rng)
    return d, n, *minus_log_mean(np.cos(total / (phi**d * n ** (d / 1.5))))


cases = [(1, 3), (1, 5), (1, 8), (1, 16), (2, 3), (2, 5), (2, 8)]
edge = pd.DataFrame(
    for_each(cases, scale_ratio, rng).values(), columns=["d", "n", "simulated", "error"]
)
edge["formula"] = (1 - 2 * edge_length(1.5) / edge.n) ** edge.d
edge["by volume"] = 1 - 2 * edge_length(1.5) / edge.n**edge.d
edge = run.table("edge", edge)

# %%
fig, ax = panels(height=2.8)
sides = np.geomspace(2.8, 20)
for d, rows in edge.groupby("d"):
    ax.errorbar(rows.n, rows.simulated, 2 * rows.error, fmt="o", color=f"C{d - 1}")
    ax.plot(sides, (1 - 2 * edge_length(1.5) / sides) ** d, label=f"the formula, d = {d}")
ax.plot(sides, 1 - 2 * edge_length(1.5) / sides**2, "C1:", label="a loss by volume, d = 2")
ax.axhline(1, color="black", linewidth=0.8)
ax.set(xscale="log", xlabel="side n", ylabel="scale over its limit, to the α")
ax.set_xticks(edge.n.unique(), edge.n.unique())
ax.minorticks_off()
ax.legend()
run.figure("edge", fig)

# %% [markdown]
# The dots are simulated at α = 1.5. Here and below, bars are two standard errors. Each check takes the worst
# gap between a formula and the simulation. The rivals are no loss at all, and a loss that goes by the volume.

# %%
for rival, values in {"no loss": 1, "a loss by volume": edge["by volume"]}.items():
    gaps = [worst(edge.simulated, x, Z * edge.error) for x in (edge.formula, values)]
    checks.add("the edge costs 2e/n on each axis", rival, *gaps, 1)
loss = 1 - (1 - 2 * edge_length(1.5) / 10) ** 2
print(f"At α = 1.5, e is {edge_length(1.5):.2f}, and the paper's 10 × 10 square loses {loss:.0%}.")
run.numbers(edge_alpha=1.5, square_loss=loss)


# %% [markdown]
# ## The skew offset
#
# The limit $U$ of the sum of squares does not depend on β. Yet under skew, $U_n=n^{-2/\alpha}\int_0^nX^2$ is too large
# for a long time. The reason is that a skewed field with mean 0 sits on one side of 0 nearly everywhere, to balance
# its rare peaks, and that level gets squared too.
#
# A first guess takes the level from the bulk of the stable law, $\beta\tan(\pi\alpha/2)\,\Phi$, and squares it all along the
# line. That would add its square times $n^{1-2/\alpha}$ to $U_n$, and γ times as much to the exponent below. We can do better.
# Step 2 of [Theorem 1](theorem1.ipynb) removes the square with Gaussian white noise $W$:
#
# $$E\,e^{-\gamma U_n}=E\exp\Big\{-\int|H|^\alpha+i\beta\tan\tfrac{\pi\alpha}2\int\mathrm{sign}(H)|H|^\alpha\Big\},\qquad
# H(x)=\frac{\sqrt{2\gamma}}{n^{1/\alpha}}\int_0^n\psi(x+t)\,W(dt).$$
#
# Inside the window $H(x)$ is normal, with mean 0 and variance $s^2=2\gamma\Phi_2^2\,n^{-2/\alpha}$. So the first integral is near
# $n\,s^\alpha E|G|^\alpha$, and we choose γ to make that 1. The second integral has mean 0, and the limit drops it. But it is a
# sum of many nearly independent pieces, so it is nearly normal, with some variance $v$. The normal characteristic
# function then gives
#
# $$-\log E\,e^{-\gamma U_n}\approx1+D,\qquad D=\tfrac12\,\beta^2\tan^2\tfrac{\pi\alpha}2\;v.$$
#
# To find $v$, replace $\mathrm{sign}(H)|H|^\alpha$ by its regression on $H$, whose slope is $s^{\alpha-1}E|G|^{1+\alpha}$. The integral of $H$
# over all $x$ is $\sqrt{2\gamma}\,n^{-1/\alpha}\,\Phi\,W([0,n])$, with the variance $n\,s^2\Phi^2/\Phi_2^2$. So
#
# $$v\approx\big(E|G|^{1+\alpha}\big)^2\,n\,s^{2\alpha}\,\frac{\Phi^2}{\Phi_2^2}
# =\Big(\frac{E|G|^{1+\alpha}}{E|G|^\alpha}\Big)^2\frac{\Phi^2}{\Phi_2^2}\,\frac1n,$$
#
# where the last step used our choice of γ. In $d$ dimensions the volume $n^d$ stands for $n$. So the offset is of the order
# of $1/n$ at every α, and agrees with the first guess only as α nears 1. There its constant explodes.
#
# If the cause is a level, then subtracting the sample's mean before squaring should remove the offset. That takes
# $S_n^2/n$ from $U_n$, which is again of the order of $1/n$. We try both kinds of square, at β = 1.

# %%
def normal_moment(p):
    """E|G|^p."""
    return 2 ** (p / 2) * special.gamma((p + 1) / 2) / np.sqrt(np.pi)


def skew_offset(alpha, beta, n):
    """D, on a line of length n."""
    variance = (normal_moment(1 + alpha) / normal_moment(alpha)) ** 2 * phi**2 / energy / n
    return (beta * np.tan(np.pi * alpha / 2)) ** 2 * variance / 2


def offsets(case, rng):
    alpha, n = case
    gamma = normal_moment(alpha) ** (-2 / alpha) / (2 * energy)
    total, squares = field(alpha, 1).integrals(cube(n, 1), size=3000, rng=rng)
    row = {"alpha": alpha, "n": n, "formula": skew_offset(alpha, 1, n)}
    row["first guess"] = gamma * (np.tan(np.pi * alpha / 2) * phi) ** 2 * n ** (1 - 2 / alpha)
    for name, values in {"about 0": squares, "about the mean": squares - total**2 / n}.items():
        exponent, error = minus_log_mean(np.exp(-gamma * values / n ** (2 / alpha)))
        row[name], row[f"error {name}"] = exponent - 1, error
    return row


skew = pd.DataFrame(for_each(product((1.1, 1.3), (50, 100, 200, 400)), offsets, rng).values())
skew = run.table("skew", skew)

# %%
fig, axes = panels(1, 2, height=3)
for ax, (alpha, rows) in zip(axes, skew.groupby("alpha"), strict=True):
    ax.plot(rows.n, rows.formula, "C0", label="the formula")
    ax.plot(rows.n, rows["first guess"], "k:", label="the first guess")
    for name, style in {"about 0": "C0o", "about the mean": "C1s"}.items():
        bars = 2 * rows[f"error {name}"]
        ax.errorbar(rows.n, rows[name], bars, fmt=style, label=f"squares {name}")
    ax.axhline(0, color="black", linewidth=0.8)
    ax.set(xscale="log", xlabel="length n", ylabel="offset D", title=f"α = {alpha}, β = 1")
    ax.set_xticks(rows.n, rows.n)
    ax.minorticks_off()
fig.legend(*ax.get_legend_handles_labels(), loc="outside lower center", ncols=4)
run.figure("skew", fig)

# %% [markdown]
# The simulation follows the formula, a little below it on the shortest lines, where the next term in $1/n$ shows. The
# squares about the sample's mean have no offset to speak of. Since $\hat\sigma$ is made of those, this obstacle delays
# Theorems 1 and 2, but spares the root of Theorem 3. The checks use the two longest lines, and allow for their edges.

# %%
long = skew[skew.n >= 200]
edges = np.array([edge_bias(field(x.alpha, 1), cube(x.n, 1)) for x in long.itertuples()])
allowed = Z * long["error about 0"] + edges * (1 + long.formula)
for rival, values in {"no offset": 0, "the first guess": long["first guess"]}.items():
    gaps = [worst(long["about 0"], x, allowed) for x in (long.formula, values)]
    checks.add("the skew offset is D", rival, *gaps, 1)

allowed = Z * long["error about the mean"] + edges
gaps = [worst(long["about the mean"], x, allowed) for x in (0, long.formula)]
checks.add("squares about the mean have no offset", "they have D too", *gaps, 1)


# %% [markdown]
# ## Infinite ends
#
# Now to [Theorem 3](theorem3.ipynb). A block with a single point has $\hat\sigma_B=0$, so its root is $+\infty$ if that mark is above
# $\hat\mu$, and $-\infty$ if it is below. (An empty block has the root 0.) The count in a block is Poisson, with some mean $b$, so
#
# $$P(\text{the root is infinite})=b\,e^{-b}.$$
#
# A 95% interval has an infinite end when either infinity takes more than 2.5% of the positions. In a large window
# $\hat\mu$ is near $\mu$, and the shares are near their expectations. Let $p$ be the larger of $P(X<0)$ and $P(X>0)$. Both ends are
# then finite just when
#
# $$p\,b\,e^{-b}<0.025.$$
#
# (We leave aside blocks so small that nearly all are empty.) At β = 0, where $p=1/2$, that needs $b>4.5$.
# The rule holds in any dimension. In a small window the shares scatter,
# and blur the threshold.

# %%
def least_block(p):
    """The b from which both ends are finite in a large window."""
    return optimize.brentq(lambda b: p * b * np.exp(-b) - 0.025, 1, 20)


def infinities(case, rng):
    n, _ = case
    pattern, rows = field(1.5).sample(cube(n, 1), rng=rng), []
    for b in range(2, 9):
        L = smpp.subsampling_distribution(pattern, b / n)
        below, up_to = L.cdf([-1e300, 1e300])
        rows.append((n, b, below + 1 - up_to, np.isinf(L.ppf([0.025, 0.975])).any()))
    return rows


patterns = {100: 150, 5000: 40}
cases = [(n, k) for n, count in patterns.items() for k in range(count)]
rows = [row for found in for_each(cases, infinities, rng).values() for row in found]
infinite = pd.DataFrame(rows, columns=["points", "b", "roots", "intervals"])
infinite = run.table("infinite", infinite.groupby(["points", "b"]).mean().reset_index())
run.numbers(least_block=least_block(1 / 2))

# %%
fig, (left, right) = panels(1, 2, height=2.9)
b = np.linspace(2, 8, 200)
left.plot(b, b * np.exp(-b), "k", linewidth=0.8)
right.plot(b, b < least_block(1 / 2), "k", linewidth=0.8, label="the formula")
for (n, rows), style in zip(infinite.groupby("points"), ("s", "o"), strict=True):
    left.plot(rows.b, rows.roots, style)
    right.plot(rows.b, rows.intervals, style, label=f"{n} points")
left.set(yscale="log", xlabel="points to a block, b", ylabel="share of infinite roots")
right.set(xlabel="points to a block, b", ylabel="share with an infinite end")
right.legend()
run.figure("infinite", fig)

# %% [markdown]
# The paper's ratios $c=0.1$, 0.2 and 0.3 give $b=1$, 4 and 9 in its windows of area 100. So the first two lie below the
# threshold; [coverage](coverage.ipynb) shows what that means for its tables. One rival counts the empty blocks as infinite too.
# The other sets the two infinities together against 2.5%, which would move the threshold past $b=5$.

# %%
large = infinite[infinite.points == 5000]
single = large.b * np.exp(-large.b)
# Only positions within b of each other are dependent, which bounds the variance of a share.
allowed = Z * np.sqrt(single * 2 * large.b / (5000 * patterns[5000]))
gaps = [worst(large.roots, x, allowed) for x in (single, single + np.exp(-large.b))]
checks.add("a share b·exp(−b) of the roots is infinite", "empty blocks count too", *gaps, 1)

allowed = Z * np.sqrt(0.25 / patterns[5000])
gaps = [worst(large.intervals, large.b < least_block(p), allowed) for p in (1 / 2, 1)]
checks.add("the ends are finite from b = 4.5", "both infinities count together", *gaps, 1)


# %% [markdown]
# ## The centring shift
#
# Let the blocks be so large that their sums have the limit law of [Theorem 2](theorem2.ipynb), and let the window hold
# $k=N/b$ of them. Write $(S,U)$ for the window's scaled sums, and $(S',U')$ for a block's. With many blocks, any one is
# nearly independent of the whole. By Step 5 of [Theorem 3](theorem3.ipynb), the window's root and a block's are
#
# $$T=\frac S{\sqrt U},\qquad R=\frac{S'-\varepsilon S}{\sqrt{U'}},\qquad\varepsilon=k^{1/\alpha-1}.$$
#
# All blocks share the one $S$. So $L$ is the law of $R$ given $S$. If $q_p(s)$ is the $p$ quantile of $(S'-s)/\sqrt{U'}$, then
#
# $$\text{coverage}=P\big(q_{0.025}(\varepsilon S)\le T\le q_{0.975}(\varepsilon S)\big).$$
#
# The size of the window enters through ε alone, and at ε = 0 the coverage is 0.95. We evaluate this formula from draws
# of the limit law, which costs the same for $10^{20}$ points as for 100.
#
# To see how it behaves, take ε small. A block whose root is at the quantile $q$ moves by $-\varepsilon S/\sqrt{U'}$, so the
# quantile moves by $-\varepsilon S\,E[U^{-1/2}\mid T=q]$. That changes the verdict only for windows whose own root is near $q$,
# and they have $S=q\sqrt U$. So the quantile moves *inwards* just when it matters. With $j$ the density of $T$, each end loses
#
# $$\varepsilon\,|q|\,j(q)\;E\big[U^{1/2}\mid T=q\big]\;E\big[U^{-1/2}\mid T=q\big].$$
#
# The two losses add, and do not cancel. The shortfall is therefore of the order of $k^{1/\alpha-1}$. Under skew the two
# quantiles move at different speeds, so the interval's width changes as well as its place.

# %%
def shift_formula(case, rng):
    """Two functions of ε: the coverage of the two-sided interval, and of the one-sided bound."""
    S, U = smpp.marked_limit(field(*case)).sample(16_000, rng)
    W = np.sqrt(U)
    shifts = np.sinh(np.linspace(-6, 6, 41)) / 2  # Dense near 0, and far-reaching.
    quantiles = np.array([np.quantile((S - s) / W, [0.025, 0.975, 0.95]) for s in shifts]).T

    def coverage(epsilon):
        lower, upper, bound = (np.interp(epsilon * S, shifts, q) for q in quantiles)
        root = S / W
        return {
            "two-sided": np.mean((lower <= root) & (root <= upper)),
            "one-sided": np.mean(root <= bound),
        }

    return coverage


alphas, betas = (1.1, 1.3, 1.5, 1.7, 1.9), (0, 0.5, 1)
predicted = for_each(product(alphas, betas), shift_formula, rng)


# %% [markdown]
# The experiment uses real fields, which share none of those simplifications. Blocks hold $b=10N^{1/4}$ points, so that both
# $b$ and $k$ grow, as Theorem 3 asks. Each simulated line has 100,000 points, and is also cut into shorter windows. We
# need to centre the blocks on the true mean as well as on $\hat\mu$, so we slide them ourselves, in steps of a tenth of
# their length.

# %%
def block_size(n):
    return 10 * n**0.25


def levels_of_the_root(pattern, n):
    """L at the window's own root, for each window of length n along a line whose true μ is 0."""
    windows, steps = round(pattern.window.volume / n), round(10 * n / block_size(n))
    step = (pattern.points[:, 0] * (steps / n)).astype(int)
    terms = (None, pattern.marks, pattern.marks**2)  # They add up to N, ΣZ and ΣZ².
    sums = np.reshape([np.bincount(step, x, windows * steps) for x in terms], (3, windows, steps))

    def root(count, total, squares, centre):
        mean = total / count
        return np.sqrt(count) * (mean - centre) / np.sqrt(squares / count - mean**2)

    whole = sums.sum(axis=-1, keepdims=True)
    blocks = sliding_window_view(sums, 10, axis=-1).sum(axis=-1)
    own = root(*whole, centre=0)
    on_the_estimate, on_the_truth = root(*blocks, whole[1] / whole[0]), root(*blocks, 0)
    below = on_the_estimate <= own, on_the_truth <= own, abs(on_the_estimate) <= abs(own)
    return np.mean(below, axis=-1)


# %%
def one_line(case, rng):
    alpha, beta, _ = case
    pattern = field(alpha, beta).sample(cube(100_000, 1), rng=rng)
    return {n: levels_of_the_root(pattern, n) for n in sizes}


settings, sizes = [(1.9, 0), (1.5, 0), (1.1, 1)], (250, 1000, 10_000, 100_000)
lines = for_each([(*x, k) for x in settings for k in range(replicates)], one_line, rng)
rows = []
for (alpha, beta), n in product(settings, sizes):
    usual, ideal, absolute = np.hstack([lines[alpha, beta, k][n] for k in range(replicates)])
    covers, would_cover = (abs(level - 0.5) <= 0.475 for level in (usual, ideal))
    row = {"alpha": alpha, "beta": beta, "points": n, "windows": len(usual)}
    row["formula"] = predicted[alpha, beta]((n / block_size(n)) ** (1 / alpha - 1))["two-sided"]
    row |= {"two-sided": covers.mean(), "one-sided": np.mean(usual <= 0.95)}
    row |= {"centred on μ": would_cover.mean(), "absolute root": np.mean(absolute <= 0.95)}
    row["variance won back"] = np.var(would_cover.astype(int) - covers)
    rows.append(row)
shift = run.table("shift", pd.DataFrame(rows))

# %%
fig, axes = panels(1, 2, height=3.3)
points = np.geomspace(200, 1e16, 40)
for k, (alpha, beta) in enumerate(settings):
    epsilons = (points / block_size(points)) ** (1 / alpha - 1)
    curve = pd.DataFrame(map(predicted[alpha, beta], epsilons))
    rows = shift[shift.alpha == alpha]
    for ax, name in zip(axes, ("one-sided", "two-sided"), strict=True):
        ax.plot(points, curve[name], color=f"C{k}", label=f"α = {alpha}, β = {beta}")
        bars = 2 * np.sqrt(rows[name] * (1 - rows[name]) / rows.windows)
        ax.errorbar(rows.points, rows[name], bars, fmt="o", color=f"C{k}")
        ax.axhline(0.95, color="black", linestyle=":", linewidth=0.8)
        ax.set(xscale="log", xlabel="points N")
axes[0].set(title="the bound of Theorem 3 (iii)", ylabel="coverage at nominal 0.95")
axes[1].set(title="the two-sided interval")
axes[1].legend(title="lines: the formula; dots: real fields", title_fontsize=8.5)
run.figure("convergence", fig)

# %% [markdown]
# This is Theorem 3 (iii) converging. At α = 1.9 the real fields reach 0.95 by about 10,000 points. At α = 1.5 they climb
# along their curve, which arrives some powers of ten later. At α = 1.1 and β = 1 the lower bound is good from the start,
# since the heavy tail is on the other side, but the two-sided interval is still short at $10^{16}$ points. The dots tend to
# lie above the lines: a finite block's root is more spread out than its limit, and that widens the interval. The last
# dots rest on only `replicates` windows each; the [report's figure](../figures/rates_convergence.png) has more.
#
# To isolate the shift, centre the same blocks on the true mean. The coverage that this wins back should be the formula's
# shortfall. Here are the windows of 10,000 points, where $b=k=100$.

# %%
middle = shift[shift.points == 10_000]
columns = ["alpha", "beta", "formula", "two-sided", "centred on μ", "absolute root"]
show(middle[columns].rename(columns={"two-sided": "centred on μ̂"}))

# %% [markdown]
# The last column keeps $\hat\mu$, but compares $|T|$ with the blocks' $|R|$. That needs no knowledge of the truth, and when $J$ is
# symmetric it cancels the shift to first order (Exercise 2). It is `method="symmetric"` in `smpp.mean_interval`, which adds
# a small correction. Under skew it is no cure.
#
# The formula's rival is the textbook's order $\varepsilon=k^{-1/2}$. Beside sampling error, the first check allows $1/k+1/b$ for the
# terms that the formula leaves out. The second asks that from 10,000 points on, no two-sided dot lie below its line by
# more than chance allows.

# %%
won_back = middle["centred on μ"] - middle["two-sided"]
variance = middle["variance won back"] * (1 / middle.windows + 1 / 16_000)
allowed = Z * np.sqrt(variance) + 1 / 100 + 1 / 100
textbook = np.array([predicted[setting](100**-0.5)["two-sided"] for setting in settings])
gaps = [worst(won_back, 0.95 - x, allowed) for x in (middle.formula, textbook)]
checks.add("centring costs what the formula says", "the shift is of order k^(−1/2)", *gaps, 1)

large = shift[shift.points >= 10_000]
allowed = Z * np.sqrt(large.formula * (1 - large.formula) * (1 / large.windows + 1 / 16_000))
start = large.alpha.map(shift[shift.points == 250].set_index("alpha")["two-sided"])
gaps = [np.max((large.formula - x).clip(lower=0) / allowed) for x in (large["two-sided"], start)]
checks.add("coverage climbs at least as the formula does", "it stays where it began", *gaps, 1)


# %% [markdown]
# ## The size needed
#
# The table turns the four formulas into sizes on a line, where the length is also the number of points. The sign of β
# does not matter.
#
# - **Edge** and **skew offset**: the length at which each changes the exponent of a transform by 0.01, at an argument
#   where its real part is 1. For the edge that is the transform of $S$, whose imaginary part, $\beta\tan(\pi\alpha/2)$ times as
#   large, shrinks too. For the offset it is that of $U$.
# - **Least block**: the points to a block from which a large window's interval is finite.
# - **Points for 0.90** and **for 0.94**: where the two-sided 95% interval reaches that coverage, with blocks of 100 points.

# %%
def points_for(target, alpha, beta):
    """Solve the shift's formula for ε, and turn that into k blocks of 100 points."""
    epsilon = optimize.brentq(lambda x: predicted[alpha, beta](x)["two-sided"] - target, 0, 1)
    return 100 * epsilon ** (1 / (1 / alpha - 1))


rows = []
for alpha, beta in predicted:
    below = field(alpha, beta).marginal.cdf(0)
    row = {"alpha": alpha, "beta": beta}
    row["edge"] = 2 * edge_length(alpha) * np.hypot(1, beta * np.tan(np.pi * alpha / 2)) / 0.01
    row["skew offset"] = skew_offset(alpha, beta, 1) / 0.01
    row["least block"] = least_block(max(below, 1 - below))
    for target in (0.9, 0.94):
        row[f"points for {target:.2f}"] = points_for(target, alpha, beta)
    rows.append(row)
needed = run.table("needed", pd.DataFrame(rows))
run.numbers(table_block=100)

formats = dict.fromkeys(["edge", "skew offset"], "{:,.0f}")
formats |= dict.fromkeys(["points for 0.90", "points for 0.94"], "{:.0e}")
show(needed.assign(**{name: needed[name].map(x.format) for name, x in formats.items()}), 1)

# %% [markdown]
# Read the last two columns as orders of magnitude. The draws give ε a standard error of about a tenth, and the size goes
# as ε to the power $-\alpha/(\alpha-1)$. That makes 30% at α = 1.5, and a factor of three at α = 1.1. Blocks as small as 100 points
# also add a little coverage of their own, so a real field can touch 0.94 sooner, by one error offsetting another.
# Skew matters far less here than α does, and near α = 1 it even lowers the size.
#
# On a line, Theorems 1 and 2 are within reach: hundreds of points, or ten thousand under strong skew near α = 1. In $d$ dimensions
# the edge needs a *side* $d$ times the length in the table, and hence many more points. Theorem 3 is another matter. It
# needs millions of points at α = 1.5, and near α = 1 no data set is large enough, which is why the [default interval](intervals.ipynb) does
# not rest on it.
#
# ## What was checked

# %%
checks.show()

# %% [markdown]
# ## Exercises
#
# **1.** Find $e_\alpha$ in closed form at α = 1 and at α = 2.
#
# <details><summary>Solution</summary>
#
# At α = 1 the two shares add up to 1, so $e_1=0$. At α = 2 the integrand is $2P(G\le u)P(G>u)$, which is even in $u$. So $e_2$
# is the integral of $P(G\le u<G')$ over all $u$, for two independent normal variables. That is
# $E\max(G'-G,0)=1/\sqrt\pi$.
#
# ```python
# e = integrate.quad(lambda u: 1 - special.ndtr(u) ** 2 - special.ndtr(-u) ** 2, 0, 10)[0]
# assert np.isclose(e, 1 / np.sqrt(np.pi))
# ```
#
# </details><br>
#
# **2.** At α = 2, $U$ is a constant and $S$ is normal. Find the two-sided coverage as a function of ε. Then show that the
# interval from absolute roots has no error of the first order.
#
# <details><summary>Solution</summary>
#
# Scale so that $T=G$. Then $R=G'-\varepsilon G$, whose quantiles are $\pm1.96-\varepsilon G$. The interval covers when
# $(1+\varepsilon)|G|\le1.96$, so it loses about $2\cdot1.96\,j(1.96)\,\varepsilon=0.23\,\varepsilon$, as the expansion above says. The law of $|G'-s|$
# is the same for $s$ and $-s$. So its quantile is an even, smooth function of $s$, and moves only by a multiple of $s^2$.
#
# ```python
# q, epsilon = stats.norm.ppf(0.975), 1e-3
# loss = 0.95 - (2 * stats.norm.cdf(q / (1 + epsilon)) - 1)
# assert np.isclose(loss, 2 * q * stats.norm.pdf(q) * epsilon, rtol=0.01)
# assert abs(stats.foldnorm.ppf(0.95, epsilon) - q) < 2 * epsilon**2
# ```
#
# </details><br>
#
# **3.** Small blocks cost about $1/b$ in coverage on a line, and large ones about $(b/N)^{1-1/\alpha}$. Which power of $N$ should $b$ be, to
# make the larger of the two errors least? How fast does that error fall at α = 1.5?
#
# <details><summary>Solution</summary>
#
# With $b=N^x$ the errors are $N^{-x}$ and $N^{-(1-x)(1-1/\alpha)}$. They are equal at $x=(\alpha-1)/(2\alpha-1)$, which is 1/4 at α = 1.5. So
# even the best blocks need 16 times the data to halve the error, and the best power depends on the unknown α.
#
# ```python
# x = np.linspace(0, 1, 1001)
# assert np.isclose(x[np.minimum(x, (1 - x) * (1 - 1 / 1.5)).argmax()], 1 / 4)
# ```
#
# </details><br>
#
# Next: [try the theorems on your own model](your_model.ipynb).
