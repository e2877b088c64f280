PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --constraint constraints.txt

.PHONY: run test lint smoke bench docs tutorial constraints

run: .venv/run.stamp
	$(BIN)/epimacro run $(ARGS)

test: .venv/dev.stamp
	$(BIN)/python -m pytest -n auto --maxprocesses 4 --dist loadfile $(ARGS)

lint: .venv/dev.stamp
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

smoke: .venv/dev.stamp
	$(BIN)/python .ci/installs.py

bench: .venv/bench.stamp
	for script in benchmarks/[a-z]*.py; do echo "== $$script"; $(BIN)/python $$script || exit 1; done

docs: .venv/run.stamp
	$(BIN)/python docs/make_reference.py

tutorial: .venv/dev.stamp
	$(BIN)/python docs/run_tutorial.py

# Pins what pyproject.toml has gained. With ARGS=--upgrade, it moves every pin to the newest version.
constraints: .venv/dev.stamp
	$(BIN)/uv pip compile pyproject.toml --all-extras --universal --python-version 3.11 --fork-strategy fewest \
	    --no-annotate --no-header --quiet --output-file constraints.txt $(ARGS)
	sed 's/ *;.*//' constraints.txt > .venv/constraints.txt && mv .venv/constraints.txt constraints.txt

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit("epimacro needs Python 3.11 or later: make PYTHON=python3.11" if sys.version_info < (3, 11) else 0)'
	$(PYTHON) -m venv .venv

# An isolated build would ignore the constraints, so its tools are installed first.
.venv/run.stamp: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) hatchling editables
	$(INSTALL) --no-build-isolation --editable .
	touch $@

.venv/%.stamp: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) hatchling editables
	$(INSTALL) --no-build-isolation --editable '.[$*]'
	touch $@
