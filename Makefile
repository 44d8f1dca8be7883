PYTHON ?= python3
BIN := .venv/bin
# Three workers keep two cores busy while one waits for a browser or a server.
PYTEST := $(BIN)/python -m pytest -n 3 --dist worksteal

.PHONY: run test test-all lint bench freeze

run: .venv/app-installed
	$(BIN)/python -m core serve

test: .venv/dev-installed
	$(PYTEST) -m "not thorough"

test-all: .venv/dev-installed
	MORTALITY_WALK_STEPS=$${MORTALITY_WALK_STEPS:-20} $(PYTEST)

lint: .venv/dev-installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-cache
	$(BIN)/mypy

bench: .venv/dev-installed
	$(BIN)/python -m benchmarks

freeze: .venv/dev-installed
	$(BIN)/python -m tests.frozen

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(not (3, 11) <= sys.version_info[:2] <= (3, 15))' || \
		{ echo "This needs Python 3.11 to 3.15. Name one: make $(MAKECMDGOALS) PYTHON=python3.13" >&2; exit 1; }
	$(PYTHON) -m venv .venv

.venv/app-installed: requirements.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet --only-binary :all: -r requirements.txt
	touch $@

.venv/dev-installed: requirements.txt requirements-dev.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet -r requirements-dev.txt
	touch $@ .venv/app-installed
