"""Fitting, pooling and weighing experts' answers: arrays in, arrays out."""
