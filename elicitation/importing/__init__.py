"""Importing a fault log or answers from users' spreadsheets: a preview first, then all or nothing.

views, actions: the pages, and keeping and applying an upload.
choices:        which sheet and column is which, and the user's answers to doubts.
column_choices: what the user says of single columns. remembering keeps it for the next upload.
reading, column_questions: reading a sheet so, and what is still asked about its headings.
say_back, column_forms, file_totals: what was understood, the ways to change it, and its sums.
questions, asking: questions about single rows, and how the preview lays them out.
undoing, undo_views: the record of imports, and taking one back by undo_log or undo_answers.
lapsed_omissions: the warnings of earlier imports that this one ends.
plan, steps:    what an import would do, worked out without changing anything.

For a fault log:
    log_rows:   its columns, and which rows hold a fault.
    log_sheet:  from its rows to missions and faults.
    log_gaps:   whether a row is a fault, how a mission ended, how long it was.
    no_faults:  the words that say that there was none.
    same_missions, same_faults, recurrences, rewordings, likeness:
                which of the study's each row is.
    log_tally:  what is new, changed, the same and missing.
    log_fixes:  from its rows to fixes and their dates.
    log_plan:   how those differ from the study's, and what to caution about.
    fixes:      the way to the register of fixes.

For answers:
    wide_headings, spreads: what the headings and the name of a sheet stand for.
    wide_questions: what they leave in doubt.
    wide_sheets:   from a column for each expert or environment to a row for each answer.
    answer_sheets: from those rows to answers.
"""
