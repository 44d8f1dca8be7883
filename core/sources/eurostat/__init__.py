"""Eurostat's file formats, and its statistics API."""
