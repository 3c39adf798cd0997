"""An elicitation's tables: their columns, the checks across them, and their rows as values.

Each of `fault_log`, `answers`, `people`, `rounds`, `calibration` and `workshops` defines some
tables. Its `read_` functions turn their rows into values, and its `written` turns the values back
into rows. A reader does not raise: it refuses a bad row, which adds to the row's findings, and
goes on, so that every problem is listed at once.

context:           the ids that a row may refer to.
environment_lists: several environments in one cell.
lookouts:          signs that a column which is not read holds something that matters.
"""
