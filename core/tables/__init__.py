"""Tables for readers: results with their codes spelled out, and the store's own contents."""
