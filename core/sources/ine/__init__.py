"""INE's CSV and JSON tables, and its download services."""
