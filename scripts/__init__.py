"""Run each script from the repository's root, as in `python -m scripts.measuring.speed`."""

import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # one core for everyone, before numpy loads
