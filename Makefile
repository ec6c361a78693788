PYTHON ?= python3
BIN := .venv/bin

.PHONY: audit test test-browser test-coq lint benchmark

audit: .venv/installed
	$(BIN)/pytest paper_checks -n auto --dist worksteal

test: .venv/installed
	$(BIN)/pytest -n auto --dist worksteal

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
