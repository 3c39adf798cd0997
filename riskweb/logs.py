import logging
import re


class HideTokens(logging.Filter):
    """A link's token signs someone in, so it must not reach a log."""

    def filter(self, record: logging.LogRecord) -> bool:
        record.msg, record.args = re.sub(r"/link/[\w-]+", "/link/…", record.getMessage()), None
        return True
