"""Results in words and tables for readers: captions, verdicts and cautions."""
