"""Results in words, with one module for each feature.

A function here only words the values that it is given. It has no store to load from, fits no model
and does not use polars; `core.findings` prepares whatever it needs.
"""
