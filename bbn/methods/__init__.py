"""The mathematics of networks, as in docs/methods.md, "Networks". Nothing here knows of Django.

`inference` answers questions of a network, and `revision`, `sensitivity` and `checks` build on it.
`recipes` generates a node's table from templates.
"""
