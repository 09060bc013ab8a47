PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
EXPERIMENTS ?= ../shared/data/experiments
TRIXIE ?= build/trixie
OTHER_PYTHON ?= python3.10
BENCHMARKS ?= kernel_speed.py vector_code.py plane_search.py long_histories.py \
    pipeline_speed.py start_up.py life_speed.py multiaxial_speed.py vibration_speed.py \
    "crack_speed.py $(VENV)/py-fatigue/bin/python" frd_speed.py
FOLDERS := cli filters inputs job kernels plugin sample_models
PYTEST := $(BIN)/pytest --numprocesses=auto --maxprocesses=4 --dist=loadgroup --no-loadscope-reorder
# The tests start hundreds of processes, which would each compile our Python files anew.
unexport PYTHONDONTWRITEBYTECODE
# pyNastran checks our reader of .op2. It needs NumPy 1, which has no wheel for Python 3.13 or later.
PEERS = $(shell $(BIN)/python -c 'import sys; sys.version_info < (3, 13) and print("pyNastran~=1.4.1 numpy~=1.26")')

.PHONY: demo quick test test-paraview-5.13 test-newest-vtk test-other-python check bench docs validation system

demo: $(VENV)/.installed  ## run the sample, and open it in ParaView where there is one
	$(BIN)/pvfatigue demo --out pvfatigue-demo

quick: check  ## between commits: ruff, mypy, and the tests that are not slow
	$(PYTEST) -m "not slow"

# apt and pip run side by side. The launcher then fetches libraries for ParaView's Python, if that
# is not ours, so that the tests do not each wait for them.
test:  ## install what is missing, then ruff, mypy and pytest
	$(MAKE) --no-print-directory --jobs=2 system check $(VENV)/readers/.installed
	$(BIN)/pvfatigue pvpython -c pass
	$(PYTEST)

test-paraview-5.13:  ## as root: the ParaView tests in a Debian 13 root, kept in TRIXIE
	sh tests/paraview_513.sh "$(TRIXIE)"

test-newest-vtk: $(VENV)/.installed-test  ## the filter tests on PyPI's newest vtk
	rm -rf build/newest-vtk
	$(BIN)/pip install --quiet --no-deps --target build/newest-vtk vtk
	export PYTHONPATH="$(CURDIR)/build/newest-vtk" && \
	$(BIN)/python -c "import vtkmodules as v; print('vtk', v.__version__, v.__file__)" && \
	$(BIN)/pytest tests/filters

test-other-python: $(VENV)/.installed-test  ## install from a Python that is not ParaView's
	OTHER_PYTHON="$(OTHER_PYTHON)" $(BIN)/pytest tests/paraview/other_python.py

# mypy does not follow the package-dir mapping, so it gets a folder of links.
check: $(VENV)/.installed-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check --quiet .
	rm -rf build/types && mkdir -p build/types/pvfatigue
	ln -s $(addprefix ../../../,$(FOLDERS) $(wildcard package/*.py)) build/types/pvfatigue
	MYPYPATH=build/types $(BIN)/mypy -p pvfatigue

bench: $(VENV)/.installed $(VENV)/py-fatigue/.installed  ## runs all; fails if any target is missed
	$(BIN)/pip install --quiet --editable '.[bench]'
	@status=0; for line in $(BENCHMARKS); do \
	    echo; echo "benchmarks/$$line"; $(BIN)/python benchmarks/$$line || status=1; \
	done; exit $$status

docs: $(VENV)/.installed  ## rewrite the references of the options and of the API
	$(BIN)/python -m pvfatigue.cli.manual.reference docs/options.md
	$(BIN)/python -m pvfatigue.cli.manual.api docs/api.md

validation: $(VENV)/.installed  ## rewrite the tables and the plots of the validation page
	$(BIN)/python -m pvfatigue.cli.manual.validation $(EXPERIMENTS) docs/validation.md

system:
	@sh tests/system_packages.sh

$(BIN)/pip:
	$(PYTHON) -c 'import sys; sys.version_info >= (3, 10) or sys.exit("pvfatigue needs Python 3.10 or later: make PYTHON=...")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable .
	touch $@

$(VENV)/.installed-test: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable '.[test]'
	touch $@ $(VENV)/.installed

# The optional readers are tested from an environment of their own, with pyNastran and its NumPy.
# It waits for the main one, since both builds write in the checkout.
$(VENV)/readers/.installed: pyproject.toml | $(VENV)/.installed-test
	$(BIN)/python -m venv $(VENV)/readers
	$(VENV)/readers/bin/pip install --quiet --no-compile --editable '.[ansys,dyna]' $(PEERS)
	touch $@

# py-fatigue is under the GPL. Only a benchmark runs it, from an environment of its own.
$(VENV)/py-fatigue/.installed: | $(BIN)/pip
	$(PYTHON) -m venv $(VENV)/py-fatigue
	$(VENV)/py-fatigue/bin/pip install --quiet 'py-fatigue~=2.1.1'
	touch $@
