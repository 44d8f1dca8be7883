"""The views of the *Excess mortality* page, and its share of the *Maps* page."""
