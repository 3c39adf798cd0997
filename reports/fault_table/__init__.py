"""The fault log as a working table, with its results beside it, and the sheet of fixes."""
