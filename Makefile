PYTHON ?= python3
PORT ?= 8000
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt
# The checks load the settings, which would otherwise create a data folder in your home.
SCRATCH := HXCMMS_DATA_DIR=.venv/scratch-data
# The tests start many processes, and each would compile the product afresh.
unexport PYTHONDONTWRITEBYTECODE
PARALLEL := --numprocesses auto --maxprocesses 4 --dist loadgroup

.PHONY: demo test test-postgres test-services test-pages stored-plant lint format messages accuracy bench screenshots lock

demo: .venv/installed
	$(BIN)/hxcmms demo --port $(PORT)

test: .venv/installed-test
	$(BIN)/pytest $(PARALLEL)

# The tests that are left out start programs of their own, which choose their own database.
test-postgres: .venv/installed-test
	$(BIN)/python -m tests.services.on_postgresql $(PARALLEL) tests --ignore tests/browser --ignore tests/services \
		--ignore-glob 'tests/*/engineering'

test-services: .venv/installed-test
	$(BIN)/pytest --numprocesses 2 --dist loadgroup -m slow tests/services tests/test_api_fuzz.py

test-pages: .venv/installed-test
	$(BIN)/pytest -m slow tests/browser

# Adds this version's sample of every kind of record to those that later versions must open.
stored-plant: .venv/installed-test
	$(BIN)/python -m tests.services.stored_plant

lint: .venv/installed-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(SCRATCH) $(BIN)/mypy
	$(BIN)/lint-imports --no-logo
	$(SCRATCH) $(BIN)/hxcmms makemigrations --check --dry-run

format: .venv/installed-lint
	$(BIN)/ruff check --fix-only .
	$(BIN)/ruff format .

# Renews the Spanish catalogues, and lists the words that are not yet marked or translated.
messages: .venv/installed-test
	$(BIN)/python -m tests.language

accuracy: .venv/installed-test
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m tests.benchmarks.accuracy

bench: .venv/installed-test
	$(BIN)/python -m tests.benchmarks.speed

screenshots: .venv/installed-test
	$(BIN)/python -m tests.browser.screenshots docs/images

# Pins the newest versions that pyproject.toml allows, as found in an empty environment.
lock:
	$(PYTHON) -m venv --clear .venv/lock
	.venv/lock/bin/python -m pip install --quiet --editable '.[test,lint,postgres,redis]'
	.venv/lock/bin/python -m pip freeze --exclude-editable > constraints.txt
	rm -r .venv/lock

$(BIN)/python:
	$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "hxcmms needs Python 3.11 or later")'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml constraints.txt | $(BIN)/python
	@echo "Installing hxcmms into .venv, which takes a minute or two the first time"
	$(INSTALL) --editable .
	touch $@

.venv/installed-%: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) --editable '.[$*]'
	touch $@ .venv/installed
