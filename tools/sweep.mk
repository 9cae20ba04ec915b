# `make sweep`; docs/compendium.md explains it.
.PHONY: sweep
SWEEP_SEED ?= 0

sweep: $(READY) ## Rerun the theorems and your_model over a spread of parameters; SWEEP_SEED= draws another
	$(PY) -m tools.sweep $(SWEEP_SEED) $(NOTEBOOKS)
