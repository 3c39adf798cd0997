"""`riskweb serve --dev`: its settings, and the process that restarts it when the code changes."""
