# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Explorer
#
# **How do α, β, the window and the block ratio $c$ move the interval?** Each picture is one pattern
# whose true mean is 0. The seed fixes the field, so a slider changes one thing at a time.

# %% tags=["parameters"]
alpha = 1.5  # in (0, 2]
beta = 0.0  # in [-1, 1]
seed = 1
output_dir = ""  # a folder for the figures and tables; empty saves nothing

# %%
from smpp.compendium.explorer import picture, sliders
from smpp.compendium.run import Run

run = Run("explorer", output_dir, alpha=alpha, beta=beta, seed=seed)
start = dict(alpha=alpha, beta=beta, shape="square", side=12, c=0.25, seed=seed)
run.figure("start", picture(**start))

# %% [markdown]
# That picture stays for readers without a kernel. Run all cells, and the sliders appear here.

# %%
sliders(**start)

# %% [markdown]
# Things to try:
#
# - **Lower $c$ to 0.1.** Blocks of one point put mass at ±∞, $L$ no longer reaches the dotted lines, and
#   Method 2 runs off the panel.
# - **Raise $c$ to 0.6.** The blocks overlap so much that they all agree, and Method 2 becomes too sure.
# - **Set β = 1 and α = 1.2, then move the seed.** Most samples lie below the true mean, and "auto"
#   reaches upwards to allow for it.
# - **Enlarge the window.** $L$ becomes smooth, and depends less on $c$.
