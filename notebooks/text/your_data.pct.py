# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # The mean of your data
#
# This report gives a confidence interval for the mean of one column, allowing for heavy tails and for
# dependence between nearby values. Set the parameters below and run all cells, or from a shell:
#
# ```sh
# papermill notebooks/your_data.ipynb report.ipynb -p path losses.csv -p coords Date -p mark Loss
# ```

# %% tags=["parameters"]
path = ""  # a CSV, TSV or xlsx file; empty uses the earthquakes near Fiji
coords = ""  # one to three column names, as in "x,y"
mark = ""  # the column whose mean you want
window = ""  # a GeoJSON file, or "hull"; empty uses the bounding box
confidence_level = 0.95
missing = "error"  # "drop" leaves out rows with a missing value
dayfirst = ""  # true or false, if a date like 01/02/2024 is ambiguous
decimal = ""  # "." or ",", if a number like 1,234 is ambiguous
encoding = ""
sheet = ""
output_dir = ""  # a folder for the figures and tables; empty saves nothing

# %%
import pandas as pd

import smpp
from smpp import plots
from smpp.compendium import begin, fiji_earthquakes, flag, listed, panels, show, t_interval

texts = dict(window=window, missing=missing, decimal=decimal, encoding=encoding, sheet=sheet)
given = dict(path=path, coords=coords, mark=mark, confidence_level=confidence_level)
run, _ = begin("your_data", output_dir, **given, **texts, dayfirst=dayfirst)
if len({value == "" for value in (path, coords, mark)}) > 1:
    raise ValueError("path, coords and mark go together: -p path FILE -p coords x,y -p mark NAME")
if path == "":
    print(
        "No path was given, so these are R's 1000 earthquakes near Fiji; the mark is their energy."
    )
    pattern = fiji_earthquakes()
else:
    options = {name: str(value) for name, value in texts.items() if value != ""}
    options["dayfirst"] = flag("dayfirst", dayfirst)
    pattern = smpp.read_pattern(str(path), coords=listed(coords), mark=str(mark), **options)

# %% [markdown]
# ## The result
#
# Read the warnings first: each names a reason to distrust the interval.

# %%
result = smpp.mean_interval(pattern, confidence_level=confidence_level)
assert result.confidence_interval.low < result.estimate < result.confidence_interval.high
result

# %% [markdown]
# ## Where the values lie, and how heavy their tails are

# %%
fig, (left, right) = panels(1, 2, height=3.8)
plots.pattern(pattern, left)
plots.tail(result, right)
run.figure("data", fig)

# %% [markdown]
# On the left, look for extremes that come in groups, and for a trend. On the right, compare the slope of
# the far end of the dots with the two lines. Flatter than the dashed line, the variance is infinite.
# Flatter than the dotted one, so is the mean.
#
# ## Beside the ordinary t interval

# %%
ends = {
    "smpp": result.confidence_interval,
    "ordinary t": t_interval(pattern.marks, confidence_level),
}
table = run.table(
    "intervals",
    pd.DataFrame([(k, *v) for k, v in ends.items()], columns=["interval", "low", "high"]),
)
fig, (left, right) = panels(1, 2, height=3.4, width_ratios=[1, 2.5])
result.plot(right)
left.vlines(table.interval, table.low, table.high, ["C0", "0.5"], linewidth=14)
left.axhline(result.estimate, color="black", linewidth=1)
left.set(xlim=(-0.7, 1.7), xlabel="interval")
left.set_ylabel(right.get_ylabel(), parse_math=False)
run.figure("intervals", fig)
show(table.map(lambda x: x if isinstance(x, str) else f"{x:.6g}"))

# %% [markdown]
# The ordinary interval takes the values to be independent, with a finite variance. Where it is much the
# narrower of the two, it is overconfident.
#
# The right panel shows how two subsampling intervals move with the block ratio $c$, over the smpp
# interval, which needs no such choice. If they stay near the band over a range of $c$, the methods
# agree. The smallest blocks hold few points, so they often run wide.
