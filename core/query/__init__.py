"""What the store holds, and a selection resolved against it."""
