"""Deaths from heat and cold, after Ballester and others (2023)."""
