"""The project's own tables, in which users bring their data."""
