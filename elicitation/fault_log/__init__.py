"""Setting up what the experts will judge: environments, missions and faults.

views, forms: the pages.
lists:        the tables of missions and of faults that the pages show.
actions:      each change, which checks, writes and records.
checks:       whether a change keeps the rules of `elicitation.log_rules`.
"""
