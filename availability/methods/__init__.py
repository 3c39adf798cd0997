"""The mathematics of fault trees and deployment chains. Nothing here knows of Django.

`diagrams` gives a tree's probability, importances and cut sets (docs/methods.md, "Fault trees").
`markov` solves a chain, and `rehearsals` updates one of its transitions ("Deployment chains").
"""
