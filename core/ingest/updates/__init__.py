"""Fetching the official data and keeping them up to date."""
