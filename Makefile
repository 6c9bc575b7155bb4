PYTHON ?= python3
TESTS ?= tests
PY := .venv/bin/python
SOURCE := __init__.py _version.py model handbook meshing fem propagation app

# The editable install sees new and changed files by itself. It is made again when pyproject.toml changes, and when
# this folder is moved or copied, since it would go on importing the old one.
STAMP := .venv/installed-$(firstword $(shell { pwd -P; cat pyproject.toml; } | cksum))

.PHONY: demo dev test lint types wheel oldest

demo: $(STAMP)
	.venv/bin/crackfront run examples/six-hole-plate.toml --out results/six-hole-plate

dev: $(STAMP)-dev

test: dev
	$(PY) -m pytest -q -n auto $(TESTS)

lint: types
	$(PY) -m ruff check .
	$(PY) -m ruff format --check .
	$(PY) .ci/check_imports.py

# mypy names the package after this folder, and refuses a name such as crackfront-0.2.0. A link gives it the right one.
types: dev
	root=$$PWD && links=$$(mktemp -d) && trap 'rm "$$links/crackfront"; rmdir "$$links"' EXIT && \
	ln -s "$$root" "$$links/crackfront" && cd "$$links" && \
	"$$root/$(PY)" -m mypy --config-file "$$root/pyproject.toml" --cache-dir "$$root/.mypy_cache" $(SOURCE:%=crackfront/%)

# `build` makes the wheel from the source archive. An old egg-info would add its own list of files to the archive.
wheel: dev
	rm -rf dist crackfront.egg-info
	$(PY) -m build --quiet
	$(PY) .ci/check_wheel.py dist/*.whl

oldest:
	$(PYTHON) -m venv --clear build/oldest
	$(PYTHON) .ci/lower_bounds.py > build/oldest/pins.txt
	build/oldest/bin/python -m pip install -q -r build/oldest/pins.txt
	build/oldest/bin/python -m pip install -q --no-build-isolation -c build/oldest/pins.txt -e '.[dev]'
	build/oldest/bin/python -m pytest -q -n auto $(TESTS)

# pip comes last in a new environment, so one that was left half made is made again.
.venv/bin/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=...")'
	$(PYTHON) -m venv .venv

# pip compiles no bytecode for an editable install, and with PYTHONDONTWRITEBYTECODE no run would either.
$(STAMP): | .venv/bin/pip
	rm -f .venv/installed*
	$(PY) -m pip install -q -e .
	$(PY) -m compileall -q $(SOURCE)
	touch $@

$(STAMP)-dev: | .venv/bin/pip
	rm -f .venv/installed*
	$(PY) -m pip install -q -e '.[dev]'
	$(PY) -m compileall -q $(SOURCE)
	touch $@ $(STAMP)
