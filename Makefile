PYTHON ?= python3
BIN := .venv/bin
PYTEST := $(BIN)/pytest -n auto --dist worksteal

# Many tests start Python again, and without cached bytecode each start compiles the project.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: audit quick slow test test-browser test-coq lint benchmark

audit: .venv/installed
	$(PYTEST) paper_checks

quick: .venv/installed
	$(PYTEST) tests -m "not slow"

slow: .venv/installed
	$(PYTEST) tests -m slow

# `audit`, `quick` and `slow` in one run.
test: .venv/installed
	$(PYTEST)

# Needs `chromium` on the PATH.
test-browser: .venv/installed
	$(BIN)/pytest tests/browser

# Needs `coqc` and `coqchk` on the PATH.
test-coq: .venv/installed
	$(BIN)/pytest tests/coq

lint: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

benchmark: .venv/installed
	$(BIN)/python -m benchmarks.speed

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --editable ".[dev]"
	touch $@
