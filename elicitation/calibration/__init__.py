"""Calibration questions, whose known answers show how well each expert judges."""
