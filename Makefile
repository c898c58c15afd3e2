PYTHON ?= python3
BIN := .venv/bin

.PHONY: report test test-slow test-tools test-slurm test-lowest lint bench bench-peers bench-nozzle bench-commands bench-delivered bench-viscous bench-viscous-more bench-app bench-jet bench-batches
.NOTPARALLEL:

report: .venv/ready  ## design, solve and verify Rao's nozzle: results/rao-1958/report.html
	$(BIN)/throatline run rao-1958

test: .venv/ready-dev test-tools
	$(BIN)/pytest -n 2 --dist loadfile -m "not slow"

test-slow: .venv/ready-dev test-tools
	$(BIN)/pytest -n 2 --dist loadfile -m slow

test-tools:
	for tool in browser openfoam cgns compiler; do .ci/system-packages $$tool || exit; done

test-slurm: .venv/ready-dev  ## on a one-node SLURM of its own; needs root
	.ci/with-slurm $(BIN)/pytest tests/cluster/test_slurm.py

test-lowest:  ## the main job on the lowest versions that pyproject.toml allows
	PYTHON=$(PYTHON) .ci/lowest

lint: .venv/ready-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	scratch=$$(mktemp -d) && $(BIN)/snakemake --lint --config results=$$scratch; \
	status=$$?; rm -rf $$scratch; exit $$status

bench: bench-peers bench-nozzle bench-commands bench-delivered bench-viscous bench-app bench-jet bench-batches

bench-peers: .venv/ready .venv/peers/ready  ## beside rockmoc and OpenFOAM
	$(BIN)/python -m benchmarks.rockmoc .venv/peers/bin/python
	.ci/system-packages openfoam
	$(BIN)/python -m benchmarks.openfoam

bench-nozzle bench-commands bench-delivered bench-viscous bench-app bench-jet bench-batches: bench-%: .venv/ready
	$(BIN)/python -m benchmarks.$*

bench-viscous-more: .venv/ready  ## seeded nozzles, the march, and OpenFOAM: about 20 minutes
	$(BIN)/python -m benchmarks.viscous_seeds
	$(BIN)/python -m benchmarks.march_against_cfd
	.ci/system-packages openfoam
	$(BIN)/python -m benchmarks.viscous_openfoam

.venv/peers/ready: benchmarks/peers.txt | .venv/ready
	$(PYTHON) -m venv .venv/peers
	.venv/peers/bin/pip install --quiet --constraint constraints.txt --requirement $<
	touch $@

.venv/ready: pyproject.toml constraints.txt
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --constraint constraints.txt --editable .
	$(BIN)/python -c "import gmsh" 2>/dev/null || .ci/system-packages gmsh
	touch $@

.venv/ready-dev: .venv/ready
	$(BIN)/pip install --quiet --constraint constraints.txt --editable ".[dev]"
	touch $@
