# Every path here is relative, so that the clone may lie in a folder with spaces in its name.

# The first Python on the PATH that is new enough. Failing that, python3, which then says what it lacks.
PYTHON ?= $(shell for python in python3 python3.13 python3.12 python3.11; do \
	$$python -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null && exec echo $$python; \
	done; echo python3)
PORT = 8000
DATA_DIR = $(or $(RINF_DATA_DIR),.rinf)
ARGS =
# More than the cores, since many tests mostly wait.
WORKERS = 4

BIN = .venv/bin
INSTALLED = .venv/.installed
PIP = -m pip --disable-pip-version-check
# The tests start hundreds of processes, each of which would compile what it imports.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: help install web demo test test-unit test-long lint format bench faults docs reference lock usable-python
.PHONY: dependencies environment test-web fuzz

help: ## List the targets
	@sed -n 's/^\([a-z-]*\):.*## /\1:/p' Makefile | awk -F: '{ printf "make %-10s %s\n", $$1, $$2 }'

# Where PYTHONDONTWRITEBYTECODE is set, each `rinf` would otherwise compile the source anew.
install: web ## Install the project and its development packages in .venv
	@$(BIN)/python -m compileall -q -j 0 contracts libs services cli

web: $(INSTALLED) ## Compile the web application, if web/ has changed
	@$(BIN)/python -m scripts.web

# With exec no shell stands between make and the program, so the SIGTERM that make passes on arrives.
demo: web ## Run the register with a sample network; takes PORT=... and DATA_DIR=...
	@exec $(BIN)/rinf up --demo --port "$(PORT)" --data-dir "$(DATA_DIR)"

test: web ## Run the tests; ARGS=... goes to pytest
	exec $(BIN)/python -m pytest --numprocesses $(WORKERS) --dist loadgroup --no-loadscope-reorder $(ARGS)

test-unit: test-web ## Run the tests that need no server, vitest included, in under a minute
	exec $(BIN)/python -m pytest tests/unit --numprocesses 2 --dist loadgroup $(ARGS)

test-web: $(INSTALLED) ## Run the unit tests of the web application
	$(BIN)/python -m scripts.web test

test-long: $(INSTALLED) ## Run the tests that CI has no time for: every real file, more seeds, more recoveries
	exec $(BIN)/python -m pytest -m long $(ARGS)

lint: $(INSTALLED) ## Run ruff, mypy, import-linter, tsc and Biome, each even if another fails
	@status=0; \
	for check in "ruff check ." "ruff format --check ." mypy lint-imports "python -m scripts.web run check"; do \
		echo "$$check"; $(BIN)/$$check || status=1; \
	done; exit $$status

format: $(INSTALLED) ## Format the code and apply the fixes of ruff and Biome
	$(BIN)/ruff check --fix-only .
	$(BIN)/ruff format .
	$(BIN)/python -m scripts.web run format

bench: $(INSTALLED) ## Run the benchmarks; ARGS=... goes to them
	exec $(BIN)/python -m bench $(ARGS)

faults: $(INSTALLED) ## Run the fault suite; ARGS="--faults 200 --seed 1" goes to it
	exec $(BIN)/python -m tests.e2e.faults $(ARGS)

fuzz: $(INSTALLED) ## Fuzz the readers, a minute each; ARGS="csv --seconds 300 --seed 2" goes to the fuzzer
	exec $(BIN)/python -m tests.fuzz $(ARGS)

docs: $(INSTALLED) ## Build the docs as a site in site/; fails on a broken link
	$(BIN)/python -m mkdocs build --strict

reference: $(INSTALLED) ## Write docs/reference/ from the code
	$(BIN)/python -m scripts.reference

# A new environment, so that nothing installed by hand gets into the lock.
lock: usable-python ## Write constraints.txt with the newest versions that pyproject.toml allows
	@set -e; folder=$$(mktemp -d); trap 'rm -rf "$$folder"' EXIT; \
	"$(PYTHON)" -m venv "$$folder"; \
	"$$folder/bin/python" $(PIP) install --quiet --no-compile --editable '.[dev]'; \
	"$$folder/bin/python" $(PIP) list --format=freeze --exclude-editable --exclude pip --exclude setuptools \
		> "$$folder/versions"; \
	{ echo '# Written by `make lock`.'; cat "$$folder/versions"; } > constraints.txt

# The part of installing that needs no Node.js, which CI fetches meanwhile.
# Python compiles a module when it is first imported, and most never are.
dependencies: environment
	@$(BIN)/python $(PIP) install --quiet --no-compile --no-deps --requirement constraints.txt

$(INSTALLED): pyproject.toml constraints.txt
	@$(MAKE) --silent environment
	@echo "Installing into .venv, which takes a minute or two the first time."
	@$(BIN)/python $(PIP) install --quiet --constraint constraints.txt --editable '.[dev]'
	@touch $@

environment:
	@$(BIN)/python $(PIP) --version >/dev/null 2>&1 || \
		{ $(MAKE) --silent usable-python && "$(PYTHON)" -m venv --clear .venv; }

usable-python:
	@"$(PYTHON)" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null || { \
		echo "Python 3.11 or newer is needed; $(PYTHON) is $$("$(PYTHON)" -V 2>&1 | grep ^Python || echo missing)."; \
		echo "Install one, or name it: make PYTHON=/path/to/python3.11 ..."; exit 1; } >&2
	@"$(PYTHON)" -c 'import ensurepip, venv' 2>/dev/null || { \
		echo "$(PYTHON) lacks its venv module. On Debian and Ubuntu: apt install python3-venv"; exit 1; } >&2
