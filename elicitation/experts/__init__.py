"""The panel: experts, their links, their progress, and the rounds in which they answer.

These are the facilitator's pages and actions. The experts' own are in `questionnaire`.
"""
