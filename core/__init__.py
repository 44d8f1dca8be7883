"""Mortality Monitor without the app. Its public functions are in `core.api`."""

import os

# The matrices here are small. BLAS threads gain nothing on them, and on a busy machine their
# waiting for one another makes a fit ten times as slow.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
