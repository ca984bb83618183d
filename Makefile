PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin

.PHONY: demo test lint test-wheel

demo: $(VENV)/.product
	$(BIN)/treegraft demo

test: lint
	$(BIN)/pytest

test-wheel:
	$(PYTHON) .ci/check_install.py wheel

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Treegraft needs Python 3.11 or newer: make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.product: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	@touch $@

$(VENV)/.dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[dev]'
	@touch $@ $(VENV)/.product

# The VS Code extension. These targets need Node 20 or newer; the others do not.
EXTENSION := editors/vscode
CODE_SERVER ?= $(or $(XDG_CACHE_HOME),$(HOME)/.cache)/treegraft/vscode

.PHONY: vsix test-extension test-vscode

vsix: $(EXTENSION)/node_modules/.installed
	cd $(EXTENSION) && npm run --silent vsix

test-extension: $(EXTENSION)/node_modules/.installed
	cd $(EXTENSION) && npm test

test-vscode: vsix $(VENV)/.product
	$(EXTENSION)/test/real/install.sh "$(CODE_SERVER)"
	cd $(EXTENSION) && TREEGRAFT="$(abspath $(BIN))/treegraft" CODE_SERVER="$(CODE_SERVER)" npm run --silent test-real

$(EXTENSION)/node_modules/.installed: $(EXTENSION)/package-lock.json
	cd $(EXTENSION) && npm ci
	@touch $@
