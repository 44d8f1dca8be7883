"""The pieces of the page for actuaries."""
