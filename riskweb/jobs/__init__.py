"""Background work. A job's row is the truth, whether Celery or `serve`'s own worker runs it."""
