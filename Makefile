PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint setup

demo: setup  ## Rebalance the Ossiam index on the sample market
	$(BIN)/spidx rebalance --index ossiam-em-mv --out out/demo --format table --force

test: lint  ## Run every check
	$(BIN)/pytest -n auto

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

setup: .venv/installed

.venv/installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --constraint constraints.txt --editable ".[dev]"
	touch $@
