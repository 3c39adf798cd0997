"""The mathematics of survival: arrays in, arrays out, for many draws at once.

`observations` turns a log into weights, to which `kaplan_meier` and `weibull` fit `curves`.
`mitigation` updates a fix, and `campaign` gives the published figure. `cross_check` and
`cross_check_range` give the second figure.
"""
