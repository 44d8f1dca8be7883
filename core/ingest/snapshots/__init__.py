"""Snapshots: the store's counts as Parquet files with a manifest, to share an update."""
