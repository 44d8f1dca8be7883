"""Mortality Monitor without the app. Its public functions are in `core.api`."""

import os

from .base.access import declared_public
from .base.memory import be_frugal

# The matrices here are small. BLAS threads gain nothing on them, and on a busy machine their
# waiting for one another makes a fit ten times as slow.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
if declared_public():
    be_frugal()
