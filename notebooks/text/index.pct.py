# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Stable marked point processes
#
# A numerical walk through McElroy and Politis (2007), *Annals of Statistics* 35(1), 393–419, and a tool
# for one job: **a confidence interval for the mean of heavy-tailed, dependent values seen at scattered
# places or times.**
#
# The values are a moving average of stable noise, $Z(t)=\mu+\int\psi(x+t)\,M(dx)$, seen at Poisson points.
# They have a mean but no variance, and extremes come in clusters. The ordinary t interval allows for
# neither.

# %% tags=["parameters"]
alpha = 1.5  # in (1, 2]
beta = 0.0  # in [-1, 1]
seed = 0
replicates = 50
output_dir = ""  # a folder for the figures and tables; empty saves nothing

# %%
import numpy as np

import smpp
from smpp import plots
from smpp.compendium import begin, panels, t_interval

run, rng = begin("index", output_dir, alpha=alpha, beta=beta, seed=seed, replicates=replicates)
field, window = smpp.StableField(alpha, beta), smpp.Box([0, 0], [15, 15])
if alpha <= 1:
    print("For α ≤ 1 there is no mean. An interval needs α > 1; the line below is only a centre.")
patterns = [field.sample(window, rng=rng) for _ in range(replicates)]
intervals = {
    "ordinary t": np.array([t_interval(pattern.marks) for pattern in patterns]),
    "smpp": np.array([smpp.mean_interval(pattern).confidence_interval for pattern in patterns]),
}

fig, axes = panels(1, 3, height=3.1, width_ratios=[1.15, 1, 1])
plots.pattern(patterns[0], axes[0]).set_title("one sample: extremes cluster")
reach = 1.5 * np.quantile(np.abs(intervals["smpp"]), 0.85)
for ax, (name, ends) in zip(axes[1:], intervals.items(), strict=True):
    covers = (ends[:, 0] <= 0) & (ends[:, 1] >= 0)
    ax.hlines(range(len(ends)), *ends.T, np.where(covers, "C0", "C1").tolist())
    ax.axvline(0, color="black", linewidth=0.8)
    ax.set(title=f"{name}: {covers.sum()} of {len(ends)} cover", xlim=(-reach, reach))
    ax.set(xlabel="95% interval (red misses)", ylabel="sample")
run.figure("idea", fig)

# %% [markdown]
# ## Reading order
#
# | Notebook | Question |
# | --- | --- |
# | [fields](fields.ipynb) | What does the model look like, and how is it simulated? |
# | [theorem1](theorem1.ipynb) | What laws do ∫X and ∫X² approach as the window grows? |
# | [theorem2](theorem2.ipynb) | What changes when the field is seen only at Poisson points? |
# | [theorem3](theorem3.ipynb) | Can blocks of one pattern reveal the limit law? |
# | [coverage](coverage.ipynb) | Do the paper's six tables reproduce? |
# | [errata](errata.ipynb) | Where is the printed text wrong? |
# | [intervals](intervals.ipynb) | Which interval covers, and where does ours fail? |
# | [explorer](explorer.ipynb) | How do α, β, the window and $c$ move the interval? |
# | [your_data](your_data.ipynb) | What is the interval for my own file? Analysts can start here. |
#
# ## From the paper to the code
#
# | In the paper | Notebook | In `smpp` |
# | --- | --- | --- |
# | The model, (1) and (14) | [fields](fields.ipynb) | `StableField`, `StableLaw` |
# | Definition 1: the integral of a field | [theorem1](theorem1.ipynb) | `StableField.integrals` |
# | Theorem 1, (9) and (10) | [theorem1](theorem1.ipynb) | `continuous_limit` |
# | Remark 1: intervals from a field seen everywhere | [theorem1](theorem1.ipynb) gives their law | `continuous_limit(...).sample` |
# | Definition 2 and Remark 2: Poisson points | [fields](fields.ipynb) | `StableField.sample` |
# | Theorem 2, (13) | [theorem2](theorem2.ipynb) | `marked_limit` |
# | Remark 3: the codifference | [theorem2](theorem2.ipynb) | `StableField.codifference` |
# | Corollary 1 and Remark 4: self-normalising | [theorem2](theorem2.ipynb) | `marked_limit(...).sample` |
# | Remark 5: Method 1 | [coverage](coverage.ipynb) | `mean_interval(method="known-alpha")` |
# | §4.2: an estimated rate | [intervals](intervals.ipynb) | `mean_interval(method="estimated-alpha")` |
# | Theorem 3, (15) | [theorem3](theorem3.ipynb) | `subsampling_distribution` |
# | Remark 6: computing (15) | [theorem3](theorem3.ipynb) | its argument `n_blocks` |
# | (17): Method 2 | [coverage](coverage.ipynb) | `mean_interval(method="self-normalized")` |
# | §5.1: the series | [fields](fields.ipynb) | `simulator="series"` |
# | Tables 1–3 (square) and 4–6 (rectangle) | [coverage](coverage.ipynb) | `replicate_tables` |
# | Lemma 1 | [errata](errata.ipynb) | |
#
# The [README](../README.md) leads to the manual, and the [report](../paper/report.pdf) sums up the
# replication.
