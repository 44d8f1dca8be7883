"""Daily epidemic reports and land borders, for the spread model."""
