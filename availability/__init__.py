"""Fault trees and deployment chains: will a one-off deployment succeed?

`inputs` has the immutable values. `forest` checks trees and joins those that share parts, and
`rules` checks a chain. `trees` and `chains` give their figures, by the mathematics in `methods`.
`outline`, `files` and `storage` read and write them, `actions` changes them, and `questions` puts
events to the panel. The rest are the editing pages and the drawings.
"""
