"""Keeping each study's results up to date, and the pages that show them."""
