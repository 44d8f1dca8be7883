"""Deaths from heat and cold."""
