PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: demo test lint bench clean

demo: $(VENV)/.has-package
	mkdir -p build
	$(BIN)/hmmtag train data/sample-train.conllu -o build/demo.hmmtag
	echo "She promised to back the bill." | $(BIN)/hmmtag tag -m build/demo.hmmtag
	$(BIN)/hmmtag eval data/sample-test.conllu -m build/demo.hmmtag

test: $(VENV)/.has-test
	$(BIN)/python -m compileall -q hmmtag
	$(BIN)/pytest -q -n auto

lint: $(VENV)/.has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict hmmtag

# The tables of docs/results.md.
bench: $(VENV)/.has-bench
	for script in accuracy ladder speed raw_text learning; do $(BIN)/python scripts/$$script.py || exit; done

clean:
	rm -rf $(VENV) build *.egg-info

$(VENV)/.has-package: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install -q -e .
	touch $@

$(VENV)/.has-%: $(VENV)/.has-package
	$(BIN)/python -m pip install -q -e ".[$*]"
	touch $@
