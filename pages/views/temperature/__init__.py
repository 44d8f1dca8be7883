"""The pieces of the page Heat and cold."""
