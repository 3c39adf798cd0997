"""Whole studies: the home pages, the options, and importing, exporting and copying."""
