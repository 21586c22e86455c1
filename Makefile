# Everything uses the release profile, so the tests and the tool share one build of the dependencies.
CARGO ?= cargo
TARGET := $(abspath $(or $(CARGO_TARGET_DIR),target))
export NETSTUDY := $(TARGET)/release/netstudy
WITH_PEERS := PATH="$(TARGET)/venv/bin:$$PATH"

.PHONY: build reproduce-paper test review-snapshots review verify lint test-slurm test-peers bench peers

build:
	$(CARGO) build --release --locked

# All five papers, or one: make reproduce-paper PAPER=snir
reproduce-paper: build
	"$(NETSTUDY)" run studies/$(PAPER)

test:
	$(CARGO) test --release --locked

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

# Needs Debian's slurmctld, slurmd, slurm-client and munge. The cluster runs as root.
test-slurm:
	$(CARGO) test --release --locked --test slurm \
	  --config 'target."cfg(unix)".runner = "$(if $(filter 0,$(shell id -u)),,sudo )$(CURDIR)/scripts/with-slurm"'

test-peers: peers
	$(WITH_PEERS) $(CARGO) test --release --locked --test peers -- --nocapture

# Every benchmark, or some: make bench ONLY="snir ioni"
bench: build peers
	$(WITH_PEERS) python3 benches/run.py $(ONLY)

peers:
	@scripts/install-peers "$(TARGET)/venv"
