"""The ways into the store: files, uploads, updates and snapshots."""
