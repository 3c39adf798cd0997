PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check

.PHONY: run test bench lock

run: .venv/run.stamp
	@scripts/system-packages run
	@exec $(BIN)/riskweb serve $(ARGS)

# The tests start hundreds of processes. Each would compile the source again, and spin threads against the others.
# Three workers fill two cores, since a test of real processes spends much of its time waiting.
test: export PYTHONDONTWRITEBYTECODE :=
test: export OPENBLAS_NUM_THREADS := 1
test: .venv/test.stamp
	@scripts/system-packages test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/pytest -n 3 --dist loadfile --no-loadscope-reorder -m "not slow" $(ARGS)
	$(BIN)/python -m tests.support.postgres $(BIN)/pytest -n 2 -m database

bench: .venv/test.stamp
	$(BIN)/python -m benchmarks $(ARGS)

# Needs uv.
lock:
	uv lock
	uv export --quiet --frozen --no-emit-project --no-header --no-dev --output-file requirements.txt
	uv export --quiet --frozen --no-emit-project --no-header --only-dev --output-file requirements-dev.txt

.venv/run.stamp: requirements.txt pyproject.toml
	@scripts/system-packages python $(PYTHON)
	$(PYTHON) -m venv .venv
	$(INSTALL) --require-hashes --requirement requirements.txt
	$(INSTALL) --no-deps --editable .
	@touch $@

.venv/test.stamp: .venv/run.stamp requirements-dev.txt
	$(INSTALL) --require-hashes --requirement requirements-dev.txt
	@touch $@
