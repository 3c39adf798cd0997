"""The fault log, and what experts say about it."""
