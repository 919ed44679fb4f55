PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: demo test test-all lint bench clean

demo: $(VENV)/.has-package
	echo "She promised to back the bills." | $(BIN)/hmmtag tag -m en --also lemma
	mkdir -p build
	$(BIN)/hmmtag train data/sample-train.conllu -o build/demo.hmmtag
	$(BIN)/hmmtag eval data/sample-test.conllu -m build/demo.hmmtag

test: $(VENV)/.has-test
	$(BIN)/python -m compileall -q hmmtag
	$(BIN)/pytest -q -n auto -m "not heavy"

# Also the tests that need spaCy, Dask, scikit-learn, a browser or the public corpora.
test-all: test $(VENV)/.has-test-all
	$(BIN)/pytest -q -n auto -m heavy

lint: $(VENV)/.has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict hmmtag

# The tables of docs/results.md.
bench: $(VENV)/.has-bench
	for script in speed calls documents english accuracy ladder raw_text layers lexicons learning; do $(BIN)/python scripts/$$script.py || exit; done

clean:
	rm -rf $(VENV) build *.egg-info

$(VENV)/.has-package: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install -q -e .
	touch $@

$(VENV)/.has-%: $(VENV)/.has-package
	$(BIN)/python -m pip install -q -e ".[$*]"
	touch $@
