"""Studies: who may open them, and the record of what changed."""
