"""From result tables to sentences, charts and tables. Pages and the PDF share all of it."""
