"""Survival curves, mitigation and campaign loss: arrays in, arrays out, for many draws at once."""
