PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: demo test test-all test-heavy test-lowest lint bench clean

demo: $(VENV)/.has-package
	echo "She promised to back the bills." | $(BIN)/hmmtag tag -m en --also lemma
	mkdir -p build
	$(BIN)/hmmtag train data/sample-train.conllu -o build/demo.hmmtag
	$(BIN)/hmmtag eval data/sample-test.conllu -m build/demo.hmmtag

test: $(VENV)/.has-test
	$(BIN)/python -m compileall -q hmmtag
	$(BIN)/pytest -q -n auto -m "not heavy"

# Also the tests that need spaCy, Dask, scikit-learn, a browser or the public corpora.
test-all: test test-heavy

test-heavy: $(VENV)/.has-test $(VENV)/.has-test-all
	$(BIN)/python -m compileall -q hmmtag
	$(BIN)/pytest -q -n auto -m heavy

# The tests that lean most on the dependencies, with the lowest versions that pyproject.toml allows.
test-lowest:
	mkdir -p build
	$(PYTHON) scripts/building/lowest_versions.py > build/lowest.txt
	PIP_CONSTRAINT=$(CURDIR)/build/lowest.txt $(MAKE) VENV=build/lowest build/lowest/.has-test build/lowest/.has-documents
	build/lowest/bin/python -m compileall -q hmmtag
	build/lowest/bin/pytest -q -n auto tests/corpus/test_real_documents.py tests/corpus/test_costs.py
	build/lowest/bin/pytest -q -n auto -m "not heavy" tests/lattice tests/storage tests/test_api.py tests/test_docs.py

lint: $(VENV)/.has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict hmmtag
	npx --yes @biomejs/biome@2.2.4 lint --error-on-warnings hmmtag/corpus/writers/page/*.mjs

# The tables of docs/results.md.
bench: $(VENV)/.has-bench
	for script in speed start questions calls second_forms documents pdf_layouts bundled spacy_medium typed mixed english accuracy states ladder raw_text layers lexicons learning; do $(BIN)/python -m scripts.measuring.$$script || exit; done

clean:
	rm -rf $(VENV) build *.egg-info

$(VENV)/.has-package: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install -q -e .
	touch $@

$(VENV)/.has-%: $(VENV)/.has-package
	$(BIN)/python -m pip install -q -e ".[$*]"
	touch $@
