PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
CACHE := $(or $(XDG_CACHE_HOME),$(HOME)/.cache)/treegraft
# Only `make TARGET INSTALL=1` installs system packages: a variable of the environment does not.
export INSTALL := 0

.PHONY: demo test lint test-wheel test-windows

demo: $(VENV)/.product
	$(BIN)/treegraft demo

test: lint
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadfile --no-loadscope-reorder

test-wheel:
	$(PYTHON) .ci/check_install.py wheel

test-windows: $(BIN)/python
	@PYTHON="$(BIN)/python" .ci/windows/run.sh "$(CACHE)/windows"

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 15) and "Treegraft needs Python 3.15 or newer: make PYTHON=python3.15")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.product: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	@touch $@

$(VENV)/.dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[dev]'
	@touch $@ $(VENV)/.product

# The VS Code extension. These targets need Node 26 or newer; the others do not.
EXTENSION := editors/vscode
CODE_SERVER ?= $(CACHE)/vscode

.PHONY: vsix test-extension test-vscode code-server

vsix: $(EXTENSION)/node_modules/.installed
	cd $(EXTENSION) && npm run --silent vsix

test-extension: $(EXTENSION)/node_modules/.installed
	cd $(EXTENSION) && npm test

code-server:
	@$(EXTENSION)/test/real/install.sh "$(CODE_SERVER)"

test-vscode: code-server vsix $(VENV)/.product
	cd $(EXTENSION) && TREEGRAFT="$(abspath $(BIN))/treegraft" CODE_SERVER="$(CODE_SERVER)" npm run --silent test-real

$(EXTENSION)/node_modules/.installed: $(EXTENSION)/package-lock.json
	cd $(EXTENSION) && npm ci
	@touch $@
