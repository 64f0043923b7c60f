PYTHON ?= python3
BIN := .venv/bin
SNAKEMAKE := $(BIN)/snakemake --cores all
INSTALL := $(BIN)/python -m pip install --quiet --constraint constraints.txt
PACKAGES := algorithms common papers problems reference tools workflows
PYTEST := PYTHONWARNDEFAULTENCODING=1 $(BIN)/pytest --numprocesses auto --dist loadgroup

.PHONY: setup reproduce quick test slow lint reference peers bench audit clean

setup: .venv/.ready build/typing/optrepro

# mypy, pyright and editors do not follow setuptools' package-dir, so they get a tree of links.
build/typing/optrepro: Makefile
	mkdir -p $@
	for package in $(PACKAGES); do ln -sfn ../../../$$package $@/$$package; done
	for file in __init__.py py.typed; do ln -sfn ../../../front/$$file $@/$$file; done
	touch $@

.venv/.ready: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "optrepro needs Python 3.11 or later: make PYTHON=python3.11")'
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(INSTALL) --editable '.[dev]'
	touch $@

.venv/.peers .venv/.bench .venv/.audit: .venv/.%: .venv/.ready
	$(INSTALL) --editable '.[$*]'
	touch $@

reproduce: setup
	$(SNAKEMAKE)

quick: setup
	$(SNAKEMAKE) --config scale=quick

test: setup
	$(PYTEST) -m 'not slow'

slow: setup
	$(PYTEST) -m slow

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	MYPYPATH=build/typing $(BIN)/mypy -p optrepro -p audit
	PYTHONPATH=build/typing $(BIN)/lint-imports --no-cache

reference: reproduce
	$(BIN)/optrepro reference --update

peers: .venv/.peers
	$(SNAKEMAKE) peers
	rm -rf reference/peers && cp -r results/full/peers reference/peers

bench: .venv/.bench
	OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(BIN)/pytest tests/benchmarks --benchmark-only --benchmark-quiet \
		--benchmark-min-rounds=3 --benchmark-max-time=0.4

audit: .venv/.audit
	NUMBA_CPU_NAME=generic OPENBLAS_CORETYPE=Nehalem $(BIN)/optrepro check --tier exact
	for name in false_alarms guard power method_power calibration coverage sensitivity; do $(BIN)/python -m audit $$name || exit; done

clean:
	rm -rf results build .snakemake
