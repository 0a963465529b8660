# Needs Python 3.10 or later and Rust 1.95 or later. Everything else is installed into .venv.
PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
export VIRTUAL_ENV := $(abspath $(VENV))
export PYO3_PYTHON := $(abspath $(BIN))/python

.PHONY: demo test lint package-test build models parsers enhancer figures fuzz

demo: build
	$(BIN)/treebridge parse --text "Farmers grew rice. They sold it in town."

# One profile serves the extension and the tests, so that Rust's libraries are compiled once.
test: build $(VENV)/peers
	cargo test --release --workspace --locked --quiet
	$(BIN)/pytest -q -n auto --dist loadfile

lint: build $(VENV)/peers
	cargo fmt --all --check
	cargo fmt --manifest-path rust/fuzz/Cargo.toml --check
	cargo clippy --release --workspace --all-targets --locked -- -D warnings
	$(BIN)/ruff format --check
	$(BIN)/ruff check
	$(BIN)/mypy
	$(BIN)/python -m mypy.stubtest treebridge._core --allowlist .ci/stubtest-allowlist
	$(BIN)/lint-imports

package-test: $(VENV)/tools
	$(BIN)/python .ci/check_package.py $(PACKAGES)

build: $(VENV)/tools
	$(BIN)/maturin develop --release --locked --quiet

$(VENV)/tools:
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet "pip>=25.1" "maturin>=1.9.4,<2"
	touch $@

$(VENV)/peers: $(VENV)/tools pyproject.toml .ci/install-peers
	$(BIN)/pip install --quiet --group checks
	.ci/install-peers $(VENV)
	touch $@

CORPORA ?= ../shared/corpora
models: build $(VENV)/peers
	$(BIN)/python models/build.py $(CORPORA) $(MODELS)

parsers: build $(VENV)/peers
	$(BIN)/python models/english.py $(CORPORA) $(STEPS) $(if $(TEXTS),--texts $(TEXTS))

enhancer: build
	$(BIN)/python models/enhancer.py $(CORPORA)

figures: build $(VENV)/peers
	$(BIN)/python benchmarks/figures.py $(PEERS)

FUZZ_SECONDS ?= 300
FUZZ_TARGETS ?= ptb,psd,corenlp conllu,conllx,conll2009,conllup,columns,conll2012 \
	json,jsonl,tuples,tagged tigerxml,alpino,export,sinica markdown,html,text,lines csv,tsv \
	grammar head_rules model_file neural
fuzz:
	cargo fuzz --version || cargo install cargo-fuzz
	cd rust/fuzz && for target in $(FUZZ_TARGETS); do ./run $$target $(FUZZ_SECONDS) || exit 1; done
