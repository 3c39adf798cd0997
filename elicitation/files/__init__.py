"""An elicitation's tables: their columns, the checks across them, and their rows as values and back."""
