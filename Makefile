PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin
PYTEST = $(BIN)/pytest -q -n auto --maxprocesses 4 --dist loadfile

.PHONY: demo test test-slow check docs figures benchmarks

demo: $(VENV)/has-fast
	$(BIN)/forests demo

test: $(VENV)/has-fast-test
	$(PYTEST) -m "not slow"

test-slow: $(VENV)/has-fast-test
	$(PYTEST) -m slow

check: $(VENV)/has-fast-test-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/mypy examples/new_equation.py
	$(BIN)/lint-imports

docs: $(VENV)/has-fast-test-dev
	$(BIN)/sphinx-build -q -W docs output/docs

figures: $(VENV)/has-fast
	$(BIN)/python examples/paper_figures.py

benchmarks: $(VENV)/has-fast-mkl-benchmark
	mkdir -p output
	$(BIN)/python benchmarks/setup_time.py
	$(BIN)/python benchmarks/start.py
	$(BIN)/python benchmarks/choice.py
	$(BIN)/python benchmarks/fft_libraries.py
	$(BIN)/python benchmarks/formulas.py
	$(BIN)/python benchmarks/condensates.py
	$(BIN)/python benchmarks/exponax_peer.py
	$(BIN)/python benchmarks/stepping.py
	$(BIN)/python benchmarks/equations.py
	$(BIN)/python benchmarks/work_precision.py output/work-precision.png
	$(BIN)/python benchmarks/algebra.py
	$(BIN)/python benchmarks/post_lie.py
	$(BIN)/python benchmarks/singular.py
	$(BIN)/python benchmarks/waves.py
	$(BIN)/python benchmarks/special_recursions.py
	$(BIN)/python benchmarks/lanes.py
	$(BIN)/python benchmarks/data_files.py
	$(BIN)/python benchmarks/long_run.py output/long-run.png

# The name of a marker lists the extras that it stands for.
.PRECIOUS: $(VENV)/has-%
$(VENV)/has-%: pyproject.toml
	test -x $(BIN)/pip || $(PYTHON) -m venv $(VENV)
	$(BIN)/pip install -q -e ".[$$(echo $* | tr - ,)]"
	touch $@
