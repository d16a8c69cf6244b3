PYTHON ?= python3
BIN := .venv/bin
READY := .venv/ready

.PHONY: reproduce test smoke report publish benchmark setup

reproduce: $(READY)
	$(BIN)/snakemake --cores 4

test: $(READY)
	$(BIN)/pytest

smoke: $(READY)
	$(BIN)/snakemake --cores 4 --configfile config/smoke.yaml

report: reproduce
	$(BIN)/snakemake --report report.html

# Later runs are compared with the tables that are now in results/.
publish:
	rm -rf workflow/published
	cp -R results workflow/published
	find workflow/published -type f ! -name '*.csv' -delete

benchmark: $(READY)
	$(BIN)/python benchmarks/selection.py
	$(BIN)/python benchmarks/command.py

setup: $(READY)

$(READY): requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Python 3.11 or later is needed. Name one with: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --requirement requirements.txt
	$(BIN)/python -m pip install --quiet --no-deps --editable .
	touch $@
