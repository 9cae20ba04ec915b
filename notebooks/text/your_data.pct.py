# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown] tags=["notebook-only"]
# # The mean of your data
#
# Set the parameters and run all cells. For [one page to forward](../docs/report.md), with no code in it:
# `make report FILE=losses.csv COORDS=Date MARK=Loss`.

# %% tags=["parameters"]
path = ""  # your file; empty uses the earthquakes near Fiji
coords = ""  # one to three column names, as in "x,y"
mark = ""  # the column whose mean you want
exposure = ""  # a column such as policy-years, for the mean per unit of it
over = "points"  # "window" weights each point by the area around it
by = ""  # a column of groups to compare
window = ""  # a GeoJSON file, "hull", or two ends or corners; empty uses the bounding box
confidence_level = 0.95
missing = "error"  # "drop" leaves out rows with a missing value
missing_codes = ""  # values that stand for a missing one, as in "-999,-99"
dayfirst = ""  # true or false, if a date like 01/02/2024 is ambiguous
decimal = ""  # "." or ",", if a number like 1,234 is ambiguous
encoding = ""
sheet = ""
output_dir = ""  # a folder for the figures and tables; empty saves nothing

# %%
import smpp
from smpp import plots
from smpp.compendium import Run, panels, report

reading = dict(path=path, coords=coords, mark=mark, exposure=exposure, by=by, window=window)
reading |= dict(missing=missing, missing_codes=missing_codes, dayfirst=dayfirst, decimal=decimal)
reading |= dict(encoding=encoding, sheet=sheet)
run = Run("your_data", output_dir, **reading, over=over, confidence_level=confidence_level)
data = report.read(**reading)
result = smpp.mean_interval(data.pattern, confidence_level=confidence_level, over=over)
report.opening(data, result)

# %%
report.groups(data, result, run)

# %% [markdown]
# ## Where the values lie
#
# Look for large values that come in clusters, which the interval allows for, and for a trend, which it
# does not.

# %%
fig, ax = panels(height=2.8 if data.pattern.window.dim == 1 else 4.6)
plots.pattern(data.pattern, ax)
fig.set_layout_engine("compressed")
run.figure("data", fig)

# %% [markdown]
# ## How much the extremes matter
#
# On the left, the faster the dots fall, the rarer are extreme values. The solid curve is the fitted
# tail; dots that stayed on or above the dotted one would point to no mean at all. On the right, the more
# of the total a few values carry, the more one new extreme could move the mean.

# %%
fig, (left, right) = panels(1, 2, height=3.4)
plots.tail(result, left)
plots.concentration(data.pattern, right)
run.figure("tail", fig)

# %% [markdown]
# ## Other methods, for comparison
#
# The first row, smpp, is the interval given above. The last is the usual one, which takes the values to
# be independent and free of heavy tails; where it is much narrower, it is overconfident. Any rows between
# allow for dependence, but often fall short when the extremes lie on one side. An arrow marks an end that
# is off the scale.

# %%
report.methods(result, run)
