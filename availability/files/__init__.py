"""Fault trees as Open-PSA files, and the chain as a table and in study.toml.

`open_psa` reads one file's definitions, `trees` makes trees of several files', and `tree_writer`
writes one tree. `chain` reads and writes the chain.
"""
