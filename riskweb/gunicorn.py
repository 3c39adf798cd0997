"""Gunicorn's settings: `gunicorn --config python:riskweb.gunicorn`.

GUNICORN_CMD_ARGS overrides any of them.
"""

from riskweb.logs import LOGGING

wsgi_app = "riskweb.wsgi"
# Loaded before the workers fork, so that a bad setting stops the server, not each worker in turn.
preload_app = True
workers = 2
threads = 4
# A large study's import takes its time.
timeout = 120
# Its own log names the address of a request that failed, and an address can hold a link's token.
logconfig_dict = LOGGING | {"loggers": {"gunicorn.error": {"level": "INFO", "propagate": True}}}
