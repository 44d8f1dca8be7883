"""The views of the *Excess mortality* page."""
