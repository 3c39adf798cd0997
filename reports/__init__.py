"""What draws on several apps: the snapshot, its folder, the analysis, results pages, reports and decisions."""
