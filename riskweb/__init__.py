"""The ground that every app stands on: accounts, studies and roles, history, jobs, tables, charts and PDFs."""
