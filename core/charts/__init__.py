"""Charts, in Altair: frames in, a `Figure` out.

Each has a function that makes its frames, and a `@template` that draws on their names.
"""

# Altair looks for pandas among the loaded modules, and fails if another thread is halfway through
# loading it. Importing it here waits for that thread, before any chart module uses Altair.
import pandas  # noqa: F401
