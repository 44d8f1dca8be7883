"""The vocabulary: ages, weeks, regions, datasets, selections and quality marks. No storage."""
