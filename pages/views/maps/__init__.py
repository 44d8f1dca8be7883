"""The pieces of the Maps page."""
