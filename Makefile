# Needs Python 3.10 or later and Rust 1.95 or later. Everything else is installed into .venv, but
# for the browser that `make peers` and `make test-all` need. CONTRIBUTING.md describes the targets.
VENV := .venv
ifeq ($(OS),Windows_NT)
PYTHON ?= python
BIN := $(VENV)/Scripts
export PYO3_PYTHON := $(abspath $(BIN))/python.exe
else
PYTHON ?= python3
BIN := $(VENV)/bin
export PYO3_PYTHON := $(abspath $(BIN))/python
endif
export VIRTUAL_ENV := $(abspath $(VENV))
CORPORA ?= $(or $(TREEBRIDGE_CORPORA),corpora)
export TREEBRIDGE_CORPORA := $(abspath $(CORPORA))
# Under `make -j`, cargo still takes every core.
unexport MAKEFLAGS

PYTEST := $(BIN)/pytest -q -n auto --dist loadfile --durations 10

.PHONY: demo test test-all test-rust test-light test-heavy lint lint-rust lint-python docs
.PHONY: package-test notices build peers corpora models parsers packs enhancer figures fuzz

demo: build
	$(BIN)/treebridge parse --text "Farmers grew rice. They sold it in town."

test: test-rust test-light

test-all: test test-heavy

# One profile and one set of features serve the extension and the tests, so that the core is
# compiled once.
test-rust:
	cargo test --release --workspace --locked --quiet

test-light: build $(VENV)/checks
	PYTHONPATH=tests/without_peers $(PYTEST) -m "not heavy"

# Each core has its own worker, so torch's threads would only wait for one another.
test-heavy: build peers
	OMP_NUM_THREADS=1 $(PYTEST) -m heavy

lint: lint-rust lint-python

# Not in the release profile, where it would wait for a build and then make PyO3 compile again.
lint-rust: $(VENV)/tools
	cargo fmt --all --check
	cargo fmt --manifest-path rust/fuzz/Cargo.toml --check
	cargo clippy --workspace --all-targets --locked --quiet -- -D warnings

lint-python: build $(VENV)/libraries
	$(BIN)/ruff format --check
	$(BIN)/ruff check
	$(BIN)/mypy
	$(BIN)/python -m mypy.stubtest treebridge._core --allowlist .ci/stubtest-allowlist
	$(BIN)/lint-imports

# The reference pages are made from the package, so it must be built.
docs: build $(VENV)/docs
	$(BIN)/mkdocs build

package-test: $(VENV)/tools
	$(BIN)/pip install --quiet "twine>=6.1"
	$(BIN)/python .ci/check_package.py $(PACKAGES)

notices:
	cargo about --version || cargo install cargo-about --locked --features cli
	cargo fetch --locked
	cargo about generate --frozen --fail --config .ci/about.toml \
		--manifest-path rust/bindings/Cargo.toml --output-file LICENSE-CRATES .ci/about.hbs

build: $(VENV)/tools
	$(BIN)/maturin develop --release --locked --quiet

peers: $(VENV)/peers

$(VENV)/tools:
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet "pip>=25.1" "maturin>=1.9.4,<2"
	touch $@

$(VENV)/checks: $(VENV)/tools pyproject.toml
	$(BIN)/pip install --quiet --group checks
	touch $@

$(VENV)/docs: $(VENV)/tools pyproject.toml
	$(BIN)/pip install --quiet --no-compile --group docs
	touch $@

# Most of these libraries' modules are never imported, so they are not compiled in advance.
$(VENV)/libraries: $(VENV)/checks
	$(BIN)/pip install --quiet --no-compile --group peers
	touch $@

$(VENV)/peers: $(VENV)/libraries .ci/install-peers
	.ci/install-peers $(VENV)
	touch $@

corpora: $(if $(CORENLP),build,$(VENV)/tools)
	$(BIN)/python models/corpora.py "$(CORPORA)" $(if $(CLONES),--clones "$(CLONES)") \
		$(if $(CORENLP),--corenlp "$(CORENLP)")

models: build
	$(BIN)/python models/build.py $(CORPORA) $(MODELS) $(if $(WORDNET),--wordnet $(WORDNET))

parsers: build $(VENV)/libraries
	$(BIN)/python models/english.py $(CORPORA) $(STEPS) $(if $(TEXTS),--texts $(TEXTS))

packs: build $(VENV)/libraries
	$(BIN)/python models/packs.py $(CORPORA) $(PACKS)

enhancer: build
	$(BIN)/python models/enhancer.py $(CORPORA)

figures: build $(VENV)/checks
	$(BIN)/python benchmarks/figures.py $(PEERS)

FUZZ_SECONDS ?= 300
FUZZ_TARGETS ?= ptb,psd,corenlp conllu,conllx,conll2009,conllup,columns,conll2012 \
	json,jsonl,tuples,tagged tigerxml,alpino,ancora,perseus,export,sinica \
	stanza,spacy,corenlp-json,udpipe markdown,html,subtitles,chat,text,lines,partial csv,tsv \
	grammar head_rules script model_file neural
fuzz:
	cargo fuzz --version || cargo install cargo-fuzz
	cd rust/fuzz && for target in $(FUZZ_TARGETS); do ./run $$target $(FUZZ_SECONDS) || exit 1; done
