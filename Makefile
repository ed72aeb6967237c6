PYTHON ?= python3
BIN := .venv/bin
ROOMS := assets checks methods pipeline reports sources warehouse
LINKS := $(addprefix landledger/,$(ROOMS))

# An installed package is compiled once. The tests and benchmarks start many processes, and should find it so.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: setup demo lint test quick messages docs bench

setup: .venv/installed $(LINKS)

.venv/installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable ".[dev,celery,maps]"
	touch $@

# mypy, import-linter and editors find the top-level folders under their installed names by these links.
$(LINKS):
	ln -s ../$(notdir $@) $@

demo: setup
	$(BIN)/landledger demo demo

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

test: lint
	$(BIN)/pytest --numprocesses 2 --dist loadgroup

# Some tests of every stage, from the readers to the store.
quick: setup
	$(BIN)/ruff check .
	$(BIN)/pytest --numprocesses 2 tests/sources/test_faostat.py tests/sources/test_mistakes.py \
		tests/methods/test_examples_2006.py tests/methods/test_factor_tables.py tests/checks/test_blocking.py \
		tests/checks/test_schemas.py tests/assets/test_draft.py tests/warehouse/test_formats.py

messages: setup
	$(BIN)/python -m tests.language.catalogues

docs: setup
	$(BIN)/python -m tests.manual.generated

bench: setup
	$(BIN)/python -m tests.bench.run $(ONLY)
