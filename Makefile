PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test bench lint setup

demo: setup  ## Rebalance the Ossiam index on the sample market
	$(BIN)/spidx rebalance --index ossiam-em-mv --out out/demo --format table --force

test: lint  ## Run every check
	$(BIN)/pytest -n auto

bench: setup  ## Time whole processes against the floor and the peers
	$(BIN)/python -m benchmarks

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

setup: .venv/installed

.venv/installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --constraint constraints.txt --editable ".[dev]"
	$(BIN)/python -m compileall -q spcli
	touch $@
