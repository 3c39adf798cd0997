"""The verdicts and remedies of reports that were issued with the published figure alone.

They keep their words, so change none here.
"""
