"""The parts of the *Epidemic spread* page."""
