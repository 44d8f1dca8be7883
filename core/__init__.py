"""Mortality Monitor without the app."""
