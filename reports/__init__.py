"""What draws on several apps.

The snapshot, its folder, the analysis, the results pages, reports and decisions, and the API.
"""
