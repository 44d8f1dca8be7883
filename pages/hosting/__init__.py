"""Sharing a small server: who owns it, and what visitors may see and use of it.

This is the only package that touches Streamlit's internals. `tests/pages/test_hosting.py` fails if
a release of Streamlit changes any that it relies on.
"""
