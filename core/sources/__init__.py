"""One module a provider or format: bytes in, a `Batch` of tidy frames out."""
