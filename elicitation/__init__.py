"""The fault log, and what experts say about it.

The values, and what is worked out from them. None of these needs a database:
    inputs:      the immutable values, gathered in `Elicitation`.
    files:       their tables in a study folder.
    log_rules:   what must hold between missions, faults and fixes.
    methods:     the mathematics of fitting, pooling and weighing.
    panel:       whose answers count for which group, and with what weight.
    flags:       odd answers, and each expert's lean.
    queries:     each query, beside the answer that it questioned and its reply.
    describing:  answers in words.

The database:
    models:      its tables.
    loading:     from rows to values.
    storing:     from values to rows.

The pages, each subject with its own changes and views: `fault_log`, `importing`, `experts`,
`questionnaire`, `calibration`, `review` and `workshops`.
"""
