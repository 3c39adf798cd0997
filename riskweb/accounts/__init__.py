"""Accounts, and the secret links that create them or sign experts in."""
