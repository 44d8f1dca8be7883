"""Spain's hospital admissions for severe acute respiratory infection, as ECDC's ERVISS has them."""

RESPIRATORY = "respiratory"
"""What the admissions are called where a dataset would be named."""
SOURCE = "erviss"
PATHOGENS = ("influenza", "rsv", "sars-cov-2")
OF_TESTS = ("tests", "detections", "positivity")
"""The indicators that are by pathogen. The only other is `rate`."""
OLDEST = "65+"
"""The ages whose rate is shown beside the deaths, and which the outlook reads."""
USUAL_SHORTFALLS = (0.06, 0.02)
"""The median shares by which that rate's newest week, and the one before, are short at first."""
