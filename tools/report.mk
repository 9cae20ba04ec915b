# `make report`; docs/report.md has its parameters.
.PHONY: report screenshot

# Values reach Python through the environment, unexpanded, so that `$` and quotes stay as typed.
# Only the command line counts: a terminal multiplexer sets WINDOW, for one.
TYPED := $(foreach name,$(.VARIABLES),$(if $(filter command,$(origin $(name))),$(name)))
ifneq ($(filter report,$(MAKECMDGOALS)),)
REPORT_PARAMETERS := $(filter-out ENV SMPP_ENV PY PYTHON NOTEBOOKS SHELL,$(TYPED))
$(foreach name,$(REPORT_PARAMETERS),$(eval unexport $(name)))
$(foreach name,$(REPORT_PARAMETERS),$(eval report: export SMPP_REPORT_$(name) := $$(value $(name))))
endif

report: $(READY) ## Write report.html on your data: FILE=losses.csv COORDS=Date MARK=Loss
	@$(PY) -m tools.report

screenshot: $(READY) ## Remake docs/report.png with Chromium, which must be on PATH
	$(PY) -m tools.report_picture
