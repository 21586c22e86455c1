# Everything uses the release profile, so the tests and the tool share one build of the dependencies.
CARGO ?= cargo
TARGET := $(abspath $(or $(CARGO_TARGET_DIR),target))
export NETSTUDY := $(TARGET)/release/netstudy
WITH_PEERS := PATH="$(TARGET)/venv/bin:$$PATH"

.PHONY: build wheel reproduce-paper test quick review-snapshots review verify lint test-slurm test-peers bench peers

build:
	$(CARGO) build --release --locked

# The command and the Python package in one file, under target/wheels.
wheel:
	@scripts/install-python-tools "$(TARGET)/venv"
	rm -rf "$(TARGET)/wheels"
	$(WITH_PEERS) maturin build --release --out "$(TARGET)/wheels"

# All five papers and the examples, or one folder: make reproduce-paper PAPER=snir, or PAPER=calibration
reproduce-paper: build
	"$(NETSTUDY)" run $(if $(PAPER),studies/$(PAPER),$(filter-out studies/calibration,$(wildcard studies/*)))

test:
	$(CARGO) test --release --locked

# The unit tests whose names match, with netstudy itself built incrementally: make quick ONLY=snir
quick:
	$(CARGO) test --release --locked --lib \
	  --config profile.release.package.netstudy.incremental=true \
	  --config profile.release.package.netstudy.opt-level=1 \
	  --config profile.release.package.netstudy.codegen-units=256 $(ONLY)

# Shows each changed snapshot, to accept or reject.
review-snapshots:
	@$(CARGO) insta --version >/dev/null 2>&1 || $(CARGO) install --locked cargo-insta
	$(CARGO) insta test --release --review

# What moved since a git revision: make review BASE=main STUDIES=studies/snir
review: build
	@scripts/review "$(BASE)" $(STUDIES)

verify: build
	scripts/verify

lint: peers
	$(CARGO) fmt --check
	$(CARGO) clippy --release --locked --all-targets --test slurm --test peers -- -D warnings
	$(WITH_PEERS) ruff check .
	$(WITH_PEERS) ruff format --check .
	$(WITH_PEERS) mypy
	Rscript -e 'lints <- lintr::lint_dir("clients/r"); print(lints); quit(status = length(lints) > 0)'

# Needs Debian's slurmctld, slurmd, slurm-client and munge. The cluster runs as root.
test-slurm:
	$(CARGO) test --release --locked --test slurm \
	  --config 'target."cfg(unix)".runner = "$(if $(filter 0,$(shell id -u)),,sudo )$(CURDIR)/scripts/with-slurm"'

test-peers: peers wheel
	$(WITH_PEERS) $(CARGO) test --release --locked --test peers -- --nocapture
	"$(NETSTUDY)" verify examples/external/survival.yaml --allow-external --out reports/examples/survival
	scripts/test-clients "$(TARGET)"/wheels/*.whl "$(TARGET)/venv"

# Every benchmark, or some: make bench ONLY="snir ioni"
bench: build peers
	$(WITH_PEERS) python3 benches/run.py $(ONLY)

peers:
	@scripts/install-peers "$(TARGET)/venv"
