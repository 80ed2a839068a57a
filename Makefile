PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin

.PHONY: demo test lint bench

demo: $(VENV)/has-product
	$(BIN)/taurewrite ext examples/example-4-1.tau --verify

test: $(VENV)/has-test
	$(BIN)/pytest -q -n auto

lint: $(VENV)/has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# SageMath is large and under the GPL, so it has an environment of its own.
SAGE ?= .venv-sage/bin/python
bench: $(VENV)/has-product $(SAGE)
	$(BIN)/python benchmarks/run.py --sage $(SAGE)

.venv-sage/bin/python:
	$(PYTHON) -m venv .venv-sage
	$@ -m pip install -q -r benchmarks/sage-requirements.txt || (rm -r .venv-sage && false)

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/has-product: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q --disable-pip-version-check -e .
	touch $@

$(VENV)/has-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q --disable-pip-version-check -e '.[$*]'
	touch $@
