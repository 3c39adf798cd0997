PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check

# The tests start hundreds of processes. Each would compile the source again, and spin threads against the others.
PYTEST := PYTHONDONTWRITEBYTECODE= OPENBLAS_NUM_THREADS=1 $(BIN)/pytest
QUICK := -n 2 --dist worksteal --ignore tests/system -m "not slow"
DENO_FMT := DENO_NO_UPDATE_CHECK=1 $(BIN)/deno fmt --quiet --line-width 100 static/*.css static/*.js
LOCK := $(BIN)/uv pip compile --quiet --universal --python-version 3.11 --generate-hashes --no-header

.PHONY: run dev format lint quick test coverage bench lock

run: .venv/run.stamp
	@scripts/system-packages run
	@exec $(BIN)/riskweb serve $(ARGS)

dev: .venv/run.stamp
	@scripts/system-packages run
	@exec $(BIN)/riskweb serve --dev $(ARGS)

format: .venv/test.stamp
	$(BIN)/ruff check --quiet --select I --fix .
	$(BIN)/ruff format --quiet .
	$(BIN)/djangofmt --quiet templates
	$(DENO_FMT)

lint: .venv/test.stamp
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/djangofmt --check templates
	$(DENO_FMT) --check
	$(BIN)/mypy
	$(BIN)/lint-imports

quick: lint
	@scripts/system-packages run
	$(PYTEST) $(QUICK) $(ARGS)

# Three workers fill two cores, since a test of real processes spends much of its time waiting.
test: lint
	@scripts/system-packages test
	$(PYTEST) -n 3 --dist loadfile --no-loadscope-reorder -m "not slow" $(ARGS)
	$(BIN)/python -m tests.support.postgres env $(PYTEST) -n 2 -m database

# Of the tests that need no browser or server, the slow ones included.
coverage: .venv/test.stamp
	@scripts/system-packages run
	$(PYTEST) -n 2 --dist worksteal --ignore tests/system --cov --cov-report term --cov-report html $(ARGS)

bench: .venv/test.stamp
	$(BIN)/python -m benchmarks $(ARGS)

# Keeps the pins that there are, unless ARGS is --upgrade or --upgrade-package NAME.
lock: .venv/run.stamp
	$(INSTALL) uv
	$(LOCK) $(ARGS) pyproject.toml --output-file requirements.txt
	$(LOCK) $(ARGS) --group dev --constraint requirements.txt --output-file requirements-dev.txt

.venv/run.stamp: requirements.txt pyproject.toml
	@scripts/system-packages python $(PYTHON)
	$(PYTHON) -m venv .venv
	$(INSTALL) --require-hashes --requirement requirements.txt
	$(INSTALL) --no-deps --editable .
	@touch $@

.venv/test.stamp: .venv/run.stamp requirements-dev.txt
	$(INSTALL) --require-hashes --requirement requirements-dev.txt
	@touch $@
