"""Calibration questions, whose known answers show how well each expert judges.

Here are their pages, their actions and the wording of their scores. The scoring itself is in
`elicitation.methods.classical`.
"""
