"""Bayesian networks: scenarios, and the revision of an environment for conditions nobody judged.

`inputs` has the immutable values, `rules` says which are usable, and `methods` computes with them.
`files` and `storage` read and write them, and `actions` changes them. `views` shows a network,
`editing` is its editor, and `scenarios` has the forms for a scenario and its premise.
"""
