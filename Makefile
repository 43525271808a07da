PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: demo test lint bench generate docs clean

demo: $(VENV)/.run
	$(BIN)/dec analyze --out out/demo

test: $(VENV)/.dev
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -q -n 2 --dist loadfile

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

bench: $(VENV)/.bench
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m benchmarks

generate: $(VENV)/.dev
	$(BIN)/python theory/generate.py
	$(BIN)/python docs/generate.py

docs: $(VENV)/.dev
	rm -rf build/pages && mkdir -p build/pages
	cp -R README.md CONTRIBUTING.md docs theory build/pages
	$(BIN)/mkdocs build --strict

clean:
	rm -rf $(VENV) out build dist site *.egg-info

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.run: setup.cfg | $(BIN)/python
	$(BIN)/python -m pip install -q -e .
	touch $@

$(VENV)/.%: setup.cfg | $(BIN)/python
	$(BIN)/python -m pip install -q -e ".[$*]"
	touch $@
