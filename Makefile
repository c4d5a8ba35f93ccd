PYTHON ?= python3
BIN := .venv/bin
LAYERS := calc hal firmware ui board_configs tools
# A MicroPython with LVGL and ulab: `make test MICROPYTHON=/path` runs the screens inside it too.
MICROPYTHON ?=
# Seeded cases per arithmetic sweep; `make sweep` runs the full one.
CASES ?= 2500
# The tests write a great many small files, so they use a RAM disk if there is one of 4 GB.
RAM_DISK := $(shell df -k /dev/shm 2>/dev/null | awk '$$4 + 0 > 4e6 {print "TMPDIR=/dev/shm"}')
RAM_DISK := $(if $(shell grep -s '/dev/shm .*noexec' /proc/mounts),,$(RAM_DISK))

PIP := $(BIN)/pip install -q -c requirements.lock
PYTEST = $(RAM_DISK) PYTHONDONTWRITEBYTECODE= MICROPYTHON="$(MICROPYTHON)" CASES=$(CASES) \
	$(BIN)/pytest -q -n auto --dist worksteal

.PHONY: run setup lint quick test coverage lock sweep bench stack slips study year decade tables fleet campaign cuts soak checksum docs screenshots fonts

run: .venv/run.stamp
	$(BIN)/tankpanel sim

setup: .venv/dev.stamp .venv/system.stamp

lint: .venv/dev.stamp
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	PYTHONPATH=.venv/layers $(BIN)/lint-imports --no-cache

# Lint, types, and the tests that need no server and no other runtime.
quick: lint
	$(PYTEST) -m "not slow"

# These long tests run only with MICROPYTHON, which keeps the plain run under twelve minutes.
LONG := firmware/test_endurance.py::test_soak tools/test_years.py::test_a_month_of_the_decade \
	tools/test_install.py::test_installed_outside_the_checkout[git] \
	tools/test_install.py::test_an_interrupted_update \
	tools/test_install.py::test_deploy_and_verify_through_real_mpremote \
	firmware/test_power_cuts.py::test_on_a_real_file_system_image[lfs-join] \
	firmware/test_power_cuts.py::test_on_a_real_file_system_image[lfs-archive] \
	board_configs/test_first_day.py::test_two_cards_a_wifi_drop_and_an_update[waveshare_5b]

test: setup lint
	$(PYTEST) $(if $(MICROPYTHON),,$(foreach name,$(LONG),--deselect 'host_tests/$(name)'))

# The lines that CPython runs. The long seeded tests are left out, since it makes them three times slower.
coverage: setup
	$(PYTEST) -m "not no_cover" --cov --cov-report=term

# Resolve the versions anew, in an empty environment, after a change of the dependencies.
lock:
	folder=$$(mktemp -d) && $(PYTHON) -m venv $$folder && $$folder/bin/pip install -q -e ".[dev,fleet]" \
		&& $$folder/bin/pip freeze --exclude-editable > requirements.lock && rm -r $$folder

# The full sweep of the arithmetic, and the mutation of every constant. It takes a quarter of an hour.
sweep: setup
	$(RAM_DISK) MICROPYTHON="$(MICROPYTHON)" CASES=100000 MUTATED_EIGHTHS=8 \
		$(BIN)/pytest -q -rP -n auto host_tests/calc/test_arithmetic.py host_tests/calc/test_mutation.py

bench: setup
	$(RAM_DISK) $(BIN)/python -m tankpanel.tools.bench.run $(MICROPYTHON)

# The peak of the C stack, over all the scenarios.
stack: setup
	MICROPYTHON="$(MICROPYTHON)" $(BIN)/python -m host_tests.studies.stack_study

# Misspells a name on every line of the source, and counts how many of them mypy finds.
slips: setup
	$(BIN)/python -m host_tests.studies.slips

# Lying gauges and sound tanks on the simulated plant. A round takes twenty minutes on two cores.
SEEDS ?= fresh
ROUNDS ?= 1
study: setup
	$(RAM_DISK) $(BIN)/python -m host_tests.studies.trust_study $(SEEDS) $(ROUNDS)

# A seeded year of an honest depot: its false findings, and the least shortage and leak that are found.
year: setup
	$(RAM_DISK) $(BIN)/python -m host_tests.studies.books_study

# Ten years of a busy depot on a board's flash, with archives, two swaps and an update. It takes an hour.
TANKS ?= 4
DAYS ?= 3653
decade: setup
	$(RAM_DISK) MICROPYTHON="$(MICROPYTHON)" $(BIN)/python -m host_tests.studies.decade_study $(TANKS) $(DAYS)

# Ten thousand tables, in random combinations of the forms that sites use.
tables: setup
	$(BIN)/python -m host_tests.support.site_tables 10000

# Ten seeds of damage to every stored file, in a MicroPython; and thousands of mutated files.
campaign: setup
	folder=$$($(RAM_DISK) mktemp -d) && MICROPYPATH=.venv/layers:.:.frozen:host_tests/stand_ins/packages \
		$(or $(MICROPYTHON),$(BIN)/micropython) -X heapsize=16M -m host_tests.device.campaign $$folder 10 \
		&& rm -r $$folder
	MUTANTS=2000 $(BIN)/pytest -q -n auto host_tests/firmware/test_hostile_files.py -k mutated

# Every power cut, with the import and the restore on real images, which `make test` leaves out.
cuts: setup
	$(RAM_DISK) EVERY_CUT=1 $(BIN)/pytest -q -rP -n auto host_tests/firmware/test_power_cuts.py

# The long runs: thirty days of accelerated time, and 20 000 random taps.
soak: setup
	MICROPYTHON="$(MICROPYTHON)" SOAK_DAYS=30 TAPS=20000 $(BIN)/pytest -q -s host_tests/firmware/test_endurance.py

# Record the checksum of calc/ after a deliberate change to it, and of its version.
checksum: .venv/run.stamp
	$(BIN)/python -m tankpanel.tools.release.record_checksum

# The manual as a site with search, in build/site. A dead link fails it.
docs: .venv/dev.stamp
	$(BIN)/mkdocs build

screenshots: setup
	$(BIN)/python -m tankpanel.tools.manual docs/guides
	$(BIN)/python -m host_tests.support.screenshots docs/images

fonts: setup
	$(PIP) fonttools
	PATH="$(CURDIR)/$(BIN):$$PATH" python -m tankpanel.tools.release.build_fonts

# A thousand panels through Mosquitto into PostgreSQL, with the broker and the collector killed.
fleet: setup
	$(BIN)/python -m host_tests.studies.fleet_study 1000

# The real counterparts of two links. If they cannot be installed, the tests that need one are skipped.
.venv/system.stamp: .venv/run.stamp
	@missing=$$(for tool in mosquitto chromium; do PATH="$$PATH:/usr/sbin" command -v $$tool >/dev/null || echo $$tool; done); \
	if [ -z "$$missing" ] || { [ "$$(id -u)" = 0 ] && command -v apt-get >/dev/null && apt-get -qq update && \
		DEBIAN_FRONTEND=noninteractive apt-get -qq install --no-install-recommends $$missing >/dev/null; }; \
	then touch $@; else echo "Notice: could not install" $$missing "with apt; the tests that need them will be skipped."; fi

.venv/run.stamp: pyproject.toml requirements.lock
	$(PYTHON) -m venv .venv
	$(PIP) -e .
	touch $@

.venv/dev.stamp: .venv/run.stamp host_tests/wasm/package.json
	$(PIP) -e ".[dev]"
	cd host_tests/wasm && PATH="$(CURDIR)/$(BIN):$$PATH" npm install --no-package-lock --no-audit --no-fund --ignore-scripts
	mkdir -p .venv/layers/tankpanel
	for layer in $(LAYERS); do ln -sfn ../../../$$layer .venv/layers/tankpanel/$$layer; done
	ln -sfn ../../../package/__init__.py .venv/layers/tankpanel/
	touch $@
