"""Importing a fault log or answers from users' spreadsheets: a preview first, then all or nothing."""
