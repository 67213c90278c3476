PYTHON ?= python3
VENV ?= .venv
CONFIG ?= configs/demo.yaml
OPTIONS ?=

BIN := $(VENV)/bin
STAGES := ingest prepare fit bootstrap dependence tables export report run diagnose regional grid
BENCHMARKS := $(filter-out support,$(basename $(notdir $(wildcard benchmarks/*.py))))
STUDIES := left_out coverage classical_coverage regional sector_bias sector_prior sample_fraction rejection_rates steps

.PHONY: demo test lint bench validate install simulate check status $(STAGES)

demo: $(VENV)/.installed
	$(BIN)/boiwind simulate configs/demo.yaml
	$(BIN)/boiwind run configs/demo.yaml $(OPTIONS)

# With bytecode, which spares each command that a test starts from compiling the package.
test: $(VENV)/.installed-dev
	PYTHONDONTWRITEBYTECODE= $(BIN)/pytest -n auto --dist loadfile

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: $(VENV)/.installed-bench
	$(BIN)/python -m compileall -q boiwind  # as pip does on installing
	set -e; for name in $(BENCHMARKS); do echo "== $$name"; $(BIN)/python -m benchmarks.$$name; done

validate: $(VENV)/.installed-bench
	set -e; for name in $(STUDIES); do echo "== $$name"; $(BIN)/python -m validation.$$name; done

$(STAGES) simulate check status: $(VENV)/.installed
	$(BIN)/boiwind $@ "$(CONFIG)" $(OPTIONS)

install: $(VENV)/.installed

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(0 if sys.version_info >= (3, 11) else "boiwind needs Python 3.11+: set PYTHON=")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[rdata]"
	touch $@

$(VENV)/.installed-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[dask,rdata,$*]"
	touch $@ $(VENV)/.installed
