PYTHON ?= python3
BIN := .venv/bin
SNAKEMAKE := $(BIN)/snakemake --cores all
INSTALL := $(BIN)/python -m pip install --quiet --constraint constraints.txt
PACKAGES := algorithms common problems reference workflows

.PHONY: setup reproduce quick test lint reference peers bench audit clean

setup: .venv/.ready

.venv/.ready: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "optrepro needs Python 3.11 or later: make PYTHON=python3.11")'
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(INSTALL) --editable '.[dev]'
	touch $@

.venv/.peers: .venv/.ready
	$(INSTALL) --editable '.[peers]'
	touch $@

reproduce: setup
	$(SNAKEMAKE)

quick: setup
	$(SNAKEMAKE) --config scale=quick

test: setup
	$(BIN)/pytest

# mypy does not follow setuptools' package-dir, so it gets a tree of links.
lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	mkdir -p build/typing/optrepro
	for package in $(PACKAGES); do ln -sfn ../../../$$package build/typing/optrepro/$$package; done
	MYPYPATH=build/typing $(BIN)/mypy -p optrepro

reference: reproduce
	$(BIN)/optrepro reference --update

peers: .venv/.peers
	$(SNAKEMAKE) peers

bench: .venv/.peers
	OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(BIN)/pytest tests/benchmarks --benchmark-only --benchmark-quiet \
		--benchmark-min-rounds=3 --benchmark-max-time=0.4

audit: setup
	NUMBA_CPU_NAME=generic OPENBLAS_CORETYPE=Nehalem $(BIN)/optrepro check --tier exact
	for name in false_alarms power calibration sensitivity; do $(BIN)/python -m optrepro.workflows.audit $$name || exit; done

clean:
	rm -rf results build .snakemake
