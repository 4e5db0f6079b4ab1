APSIDAL := target/release/apsidal
PAPERS := lara-2014 brouwer-1959 deprit-1981 kepler stability-edge lara-2020 healy-2000 libraries elliptic-motion ellipsoid
PYTHON := target/python/bin/python
# How long each parser is fuzzed, and which share of the mutants is tried.
SECONDS ?= 60
SHARD ?= 0
WHEEL ?= --release
# What only counts work cannot change an answer, and cargo-mutants cannot build a value of a type alias.
MUTATE := cargo mutants --profile mutants --no-shuffle --sharding round-robin --exclude-re ticks --exclude-re 'with (Try|Expanded)::'

.PHONY: verify test install build wheel test-wheel m4 documents lint bench clients differential mutants prover-mutants fuzz

# Checks Lara's published results, and prints a verdict for each.
verify: build
	@$(APSIDAL) verify

test: m4
	@tools/need python3
	cargo test --locked

install: m4
	cargo install --locked --path .

build: m4
	cargo build --locked --release

# The Python package with the command, in target/wheels. WHEEL= makes it without optimising, which is quicker.
wheel: m4 $(PYTHON)
	rm -rf target/wheels
	target/python/bin/maturin build $(WHEEL) --interpreter $(PYTHON) --out target/wheels

test-wheel: wheel
	tools/check-wheel target/wheels/*.whl

# GMP's build needs it.
m4:
	@tools/need m4

# Rewrites the derivation documents, which a test compares with the committed ones.
documents: build
	$(APSIDAL) verify $(PAPERS) --out derivations >/dev/null

$(PYTHON): tools/requirements.txt
	@tools/need python3
	python3 -m venv target/python || { tools/need python3-venv && python3 -m venv target/python; }
	$(PYTHON) -m pip install --quiet --disable-pip-version-check -r tools/requirements.txt
	@touch $@

lint: m4 $(PYTHON)
	for crate in . python tools/consumer tools/fuzz; do \
	    cargo fmt --check --manifest-path $$crate/Cargo.toml && \
	    cargo clippy --quiet --all-targets --target-dir target --manifest-path $$crate/Cargo.toml -- -D warnings || exit 1; \
	done
	RUSTDOCFLAGS='-D warnings' cargo doc --quiet --locked --no-deps --lib
	$(PYTHON) -m ruff check --no-cache benches examples python tools
	$(PYTHON) -m ruff format --no-cache --check benches examples python tools
	for folder in benches examples python/apsidal tools/differential tools/clients; do \
	    $(PYTHON) -m mypy --strict --ignore-missing-imports --cache-dir target/mypy $$folder || exit 1; \
	done

bench: build $(PYTHON)
	@test -e /usr/include/arb.h || tools/need arb.h libflint-arb-dev
	cc -O2 benches/arb_peer.c -o target/arb_peer -lflint-arb -lflint -lgmp -lm
	$(PYTHON) -m pip install --quiet --disable-pip-version-check --only-binary :all: heyoka==7.13.2
	$(PYTHON) benches/compare.py $(APSIDAL) target/arb_peer

# Scores Orekit, brahe and sgp4. Orekit needs Java.
clients: build $(PYTHON)
	@tools/need java default-jre-headless
	$(PYTHON) -m pip install --quiet --disable-pip-version-check -r tools/clients/requirements.txt
	$(PYTHON) -B tools/clients/main.py $(APSIDAL) target/clients

differential: build $(PYTHON)
	$(PYTHON) tools/differential/main.py $(APSIDAL)

mutants: m4
	cargo mutants --version || cargo install --locked cargo-mutants
	tools/flip-rounding
	$(MUTATE) --shard $(SHARD)/25 --output target/numeric -f 'src/number/**' -f 'src/enclose/**' -f 'src/eval/fast/**' -- --lib; \
	numeric=$$?; \
	$(MAKE) prover-mutants && exit $$numeric

prover-mutants: m4
	$(MUTATE) --shard $(SHARD)/12 --output target/proof -f 'src/algebra/**' -f 'src/prove/*' \
	    -- --lib --test suite -- algebra:: prove:: series:: documents:: messages::

fuzz: m4
	cargo fuzz --version || cargo install --locked cargo-fuzz
	tools/fuzz/run $(SECONDS)
