"""The views of the life expectancy page."""
