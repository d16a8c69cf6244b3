PYTHON ?= python3
BIN := .venv/bin
READY := .venv/ready
RIVALS := .venv/rivals
SPHINX := .venv/sphinx
ONE_THREAD := OPENBLAS_NUM_THREADS=1 OMP_NUM_THREADS=1
MEASURE := $(ONE_THREAD) PYTHONPATH=src:benchmarks $(BIN)/python
WRONG_PYTHON := The pinned packages need Python 3.11 to 3.14. Install one, and name it as in: make PYTHON=python3.13

.PHONY: reproduce replication search test smoke docs report publish benchmark reliability accuracy limits peer setup

reproduce: $(READY)
	$(BIN)/snakemake --cores 4

replication: $(READY)
	$(BIN)/snakemake replication --cores 4

search: $(READY)
	$(BIN)/snakemake search --cores 4

# Each worker takes a stretch of neighbouring tests, which share their fits, and one that runs out
# takes over the end of another's stretch.
test: $(READY)
	$(ONE_THREAD) $(BIN)/pytest --numprocesses logical --maxprocesses 8 --dist worksteal

smoke: $(READY)
	$(BIN)/snakemake --cores 4 --configfile config/smoke.yaml

docs: $(SPHINX)
	rm -rf build/docs
	PYTHONPATH=src $(BIN)/sphinx-build --quiet --fail-on-warning docs build/docs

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
	$(BIN)/python benchmarks/parallel.py

reliability: $(READY)
	$(MEASURE) benchmarks/reliability/sweep.py

accuracy: $(RIVALS)
	$(MEASURE) benchmarks/accuracy/measure_rivals.py
	$(MEASURE) benchmarks/accuracy/measure.py
	$(MEASURE) benchmarks/accuracy/sizes.py
	$(MEASURE) benchmarks/accuracy/speed.py
	$(MEASURE) benchmarks/accuracy/report.py

limits: $(RIVALS)
	$(MEASURE) benchmarks/limits.py

peer: $(RIVALS)
	$(MEASURE) benchmarks/flood.py
	$(MEASURE) benchmarks/tolerances.py

setup: $(READY)

$(SPHINX): $(READY) docs/requirements.txt
	$(BIN)/python -m pip install --quiet --constraint requirements.txt --requirement docs/requirements.txt
	touch $@

$(RIVALS): $(READY)
	$(BIN)/python -m pip install --quiet --constraint requirements.txt --editable '.[benchmark]'
	touch $@

$(READY): requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; (3, 11) <= sys.version_info < (3, 15) or sys.exit("$(WRONG_PYTHON)")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --requirement requirements.txt
	$(BIN)/python -m pip install --quiet --no-deps --editable .
	touch $@
