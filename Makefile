# `make help` lists the targets; docs/reproducing.md explains them.
PYTHON ?= python3
ENV := $(or $(VIRTUAL_ENV),$(CONDA_PREFIX),$(CURDIR)/.venv)
PY := "$(ENV)/bin/python"
INSTALL := $(PY) -m pip install --quiet --no-compile --disable-pip-version-check --constraint constraints.txt
NOTEBOOKS ?= coverage fields theorem1 theorem2 theorem3 errata intervals your_data explorer index
STAMPS := $(NOTEBOOKS:%=build/%.stamp)
READY := build/env.stamp build/kernels.stamp

export PATH := $(ENV)/bin:$(PATH)
export JUPYTER_PREFER_ENV_PATH := 1

.PHONY: figures help env lab test lint test-browser test-install notebooks paper verify bench FORCE
.DELETE_ON_ERROR:
# Each step uses every core, and all of them write to one manifest.
.NOTPARALLEL:

figures: $(STAMPS) ## (default) Rebuild the figures and tables whose notebook or code changed

help: ## List these targets
	@sed -n 's/^\([a-z-]*\):.*## /\1|/p' Makefile | awk -F'|' '{ printf "%-14s%s\n", $$1, $$2 }'

env: $(READY) ## Install the pinned packages into .venv, or into the active environment

lab: $(READY) ## Open JupyterLab at the index
	$(PY) -m jupyterlab --LabApp.default_url=/lab/tree/notebooks/index.ipynb $(LAB_OPTIONS)

# Two workers already fill two cores, and idle BLAS threads would spin.
test: export OPENBLAS_NUM_THREADS := 1
test: $(READY) ## Run pytest, and every notebook under nbval
	$(PY) -m pytest -q -n 2 --dist loadscope --nbval-lax --nbval-current-env notebooks tests smpp

lint: $(READY) ## Run ruff on all code, and mypy on the source
	$(PY) -m ruff check .
	$(PY) -m ruff format --check .
	$(PY) -m mypy

test-browser: $(READY) ## Try JupyterLab in a headless Chromium, which must be on PATH
	$(INSTALL) --editable ".[browser]"
	$(PY) -m pytest -q tests/by_hand/test_browser.py

test-install: $(READY) ## Install a wheel and a git URL into empty environments, and try them
	$(PY) -m pytest -q tests/by_hand/test_install.py

notebooks: $(READY) ## Rerun the notebooks in place, at their defaults
	$(PY) -m tools.notebooks $(NOTEBOOKS)

paper: build/paper.stamp ## Typeset paper/report.pdf from figures/

verify: $(READY) ## Rebuild everything in a scratch folder and compare it with what is here
	$(PY) -m tools.verify $(NOTEBOOKS)

bench: $(READY) ## Measure speed and memory against the baselines
	$(INSTALL) --editable ".[bench]"
	$(PY) -m benchmarks

# Each run writes build/<notebook>.d, which names the modules that it loaded and the files it made.
$(STAMPS): build/%.stamp: notebooks/%.ipynb notebooks/text/%.pct.py tools/figures.py constraints.txt | $(READY)
	$(PY) -m tools.figures $*

build/paper.stamp: $(wildcard paper/*.typ figures/*) tools/paper.py $(if $(wildcard paper/report.pdf),,FORCE) | $(READY)
	$(PY) -m tools.paper
	@touch $@

# The marker inside the environment says which checkout it was installed from.
ifneq ($(shell cat "$(ENV)/.smpp" 2>/dev/null),$(CURDIR))
build/env.stamp: FORCE
endif
build/env.stamp: pyproject.toml constraints.txt
	@test -x $(PY) || { $(call recent,$(PYTHON)) && $(PYTHON) -m venv "$(ENV)"; }
	@$(call recent,$(PY))
	@$(PY) -m pip --version >/dev/null 2>&1 || $(PY) -m ensurepip
	$(INSTALL) --editable ".[notebooks,test,paper,cluster]"
	@mkdir -p build && echo "$(CURDIR)" > "$(ENV)/.smpp" && touch $@

recent = $(1) -c 'import sys; sys.exit(None if sys.version_info >= (3, 11) else "smpp needs Python 3.11 or later: leave the active environment, or set PYTHON=")'

# numba's cache does not notice a change in a kernel that another file calls.
build/kernels.stamp: $(shell grep -rl --include='*.py' '@kernel' smpp)
	@rm -f $(addsuffix __pycache__/*.nb[ci],$(dir $^))
	@mkdir -p build && touch $@

-include $(wildcard build/*.d)
