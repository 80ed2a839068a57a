PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin

.PHONY: demo test test-long test-memory test-z3 test-sage lint bench

demo: $(VENV)/has-product
	$(BIN)/taurewrite normalize 'tau*(a + b)^2' --trace
	$(BIN)/taurewrite rules reduction --phi 'theta + tau^3' --psi 'theta + tau^2'
	$(BIN)/taurewrite ext examples/example-4-1.tau --engine rules --verify --stats

test: $(VENV)/has-test
	$(BIN)/pytest -q -n auto -m "not long"

test-long: $(VENV)/has-test
	$(BIN)/pytest -q -n auto -m long

# With this, glibc overwrites what is freed, so that a use of it inside FLINT crashes every time.
test-memory: $(VENV)/has-test
	GLIBC_TUNABLES=glibc.malloc.tcache_count=0:glibc.malloc.perturb=191 \
		$(BIN)/pytest -q -n auto tests/tmodules/motives tests/tmodules/finite_fields tests/tmodules/function_fields/test_taelman.py \
		tests/api/verify/test_verify.py tests/exchange/intake/test_adjoining.py

# On Windows there is no islpy, and Z3 takes its place.
test-z3: $(VENV)/has-test
	PYTHONPATH=tests/without_islpy $(BIN)/pytest -q -n auto -m "not long" README.md tests/rulesets/indices tests/api/prove \
		tests/api/values/test_general_values.py tests/api/values/test_steering.py

lint: $(VENV)/has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

# SageMath and FORM are large and under the GPL, so each has an environment of its own.
SAGE_VENV ?= .venv-sage
SAGE ?= $(SAGE_VENV)/bin/python
FORM_VENV ?= .venv-form
bench: $(VENV)/has-product $(SAGE_VENV)/has-sage $(FORM_VENV)/bin/form
	$(BIN)/python benchmarks/run.py --sage $(SAGE) --form $(FORM_VENV)/bin/form

test-sage: $(SAGE_VENV)/has-sage
	$(SAGE) -m pytest -q --confcutdir tests/in_sage tests/in_sage
	$(SAGE) benchmarks/compare.py $(SAGE)

$(SAGE_VENV)/has-sage: pyproject.toml benchmarks/sage-requirements.txt
	$(PYTHON) -m venv $(SAGE_VENV)
	$(SAGE_VENV)/bin/python -m pip install -q --disable-pip-version-check -r benchmarks/sage-requirements.txt pytest -e .
	touch $@

$(FORM_VENV)/bin/form:
	$(PYTHON) -m venv $(FORM_VENV)
	$(FORM_VENV)/bin/python -m pip install -q --disable-pip-version-check form-bin

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/has-product: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q --disable-pip-version-check -e .
	touch $@

$(VENV)/has-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q --disable-pip-version-check -e '.[$*]'
	touch $@
