"""Statistics Vienna's baseline, on stored weeks or on a user's own files."""
