# The first Python 3.11 or later on the PATH; `make PYTHON=...` picks another.
PYTHON ?= $(shell for python in python3 python3.14 python3.13 python3.12 python3.11 python; do \
	$$python -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null && echo $$python && break; done)
VENV ?= .venv
BIN := $(VENV)/bin
CASE ?= dairy
# CBC takes over the reporting of any crash from Python, and pytest's usual capture would swallow its trace.
PARALLEL ?= --numprocesses auto --maxprocesses 4 --dist worksteal --capture sys

# The peer of `make bench` needs Python 3.12 or later.
PEER_PYTHON ?= $(shell for python in python3.14 python3.13 python3.12 python3; do \
	$$python -c 'import sys; sys.exit(sys.version_info < (3, 12))' 2>/dev/null && echo $$python && break; done)
PEER := .venv-peer

.PHONY: run install test test-slow bench lint clean

run: install
	$(BIN)/mode-engine explore "$(CASE)"

install: $(VENV)/.installed

test: $(VENV)/.installed-dev
	$(BIN)/python -m compileall -q mode_engine scenarios tui
	$(BIN)/python -m pytest $(PARALLEL)

test-slow: $(VENV)/.installed-dev
	$(BIN)/python -m pytest $(PARALLEL) -m slow

bench: $(VENV)/.installed-dev $(PEER)/.installed
	$(BIN)/python -m compileall -q mode_engine scenarios tui
	$(BIN)/python benchmarks/against_peer.py $(PEER)/bin/python $(MODELS)

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

clean:
	rm -rf $(VENV) $(PEER) build dist *.egg-info

$(BIN)/pip:
	@test -n "$(PYTHON)" || { echo "MODE needs Python 3.11 or later: install it, or run make PYTHON=/path/to/python"; exit 1; }
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(BIN)/pip
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	touch $@

$(VENV)/.installed-dev: pyproject.toml | $(BIN)/pip
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[dev]'
	touch $@ $(VENV)/.installed

$(PEER)/.installed: benchmarks/peer/requirements.txt
	@test -n "$(PEER_PYTHON)" || { echo "The peer needs Python 3.12 or later: run make bench PEER_PYTHON=/path/to/python"; exit 1; }
	$(PEER_PYTHON) -m venv $(PEER)
	$(PEER)/bin/python -m pip install --quiet --disable-pip-version-check --requirement $<
	touch $@
