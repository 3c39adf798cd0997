"""What is logged, and how."""

import logging
import re
from typing import Any

_TOKENS = re.compile(r"((?:/|%2F)link(?:/|%2F)|\brw_)[\w-]+", re.IGNORECASE)


class WithoutTokens(logging.Formatter):
    """A token signs someone in, so it must not reach a log, not even inside a traceback."""

    def format(self, record: logging.LogRecord) -> str:
        return _TOKENS.sub(r"\1…", super().format(record))


LOGGING: dict[str, Any] = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {
        "plain": {
            "()": WithoutTokens,
            "fmt": "{asctime} {levelname} {name}: {message}",
            "style": "{",
        }
    },
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    # A 404 or a brief queue is no news to whoever watches the terminal.
    "loggers": {"django.request": {"level": "ERROR"}, "waitress.queue": {"level": "ERROR"}},
}
