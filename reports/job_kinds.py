"""The kinds of job that this app queues. `reports.apps` registers the function that runs each."""

ANALYSIS = "analysis"
REPORT = "report"
