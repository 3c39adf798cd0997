"""One small description of a chart, drawn by Plotly on pages and by Matplotlib in PDFs."""
