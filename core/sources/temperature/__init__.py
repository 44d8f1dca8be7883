"""The plain table of daily temperatures."""
