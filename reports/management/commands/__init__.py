"""The commands `analyse` and `load_examples`."""
