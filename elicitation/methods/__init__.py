"""Fitting, pooling and weighing experts' answers: arrays in, arrays out.

beta:         Beta distributions on an interval, and their mixtures.
quartiles:    the Beta that best meets an expert's bounds and quartiles.
pooling:      the linear, log and unweighted pools, and their variance.
classical:    performance weights by Cooke's classical model.
disagreement: odd answers, and the split into optimists and pessimists.
"""
