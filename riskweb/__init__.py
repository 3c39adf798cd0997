"""The ground that every app stands on: accounts, studies, history, jobs, tables, charts, PDFs."""
