"""The settings of the server and the worker under `riskweb serve --dev`, and of nothing else."""

from copy import deepcopy
from typing import Any

from riskweb import settings as _usual
from riskweb.settings import *  # noqa: F403

# This also has WhiteNoise look for each static file afresh, and tell browsers not to keep it.
DEBUG = True

# Without the cached loader, so that each page and PDF reads its templates afresh.
_engine: dict[str, Any] = deepcopy(_usual.TEMPLATES[0])
_engine["APP_DIRS"] = False
_engine["OPTIONS"]["loaders"] = [
    "django.template.loaders.filesystem.Loader",
    "django.template.loaders.app_directories.Loader",
]
TEMPLATES = [_engine]

# Celery's workers would go on running the old code, so the server runs its own.
REDIS_URL = CELERY_BROKER_URL = ""

# With DEBUG, Django's own handler would print each error a second time, tokens and all.
LOGGING = deepcopy(_usual.LOGGING)
LOGGING["loggers"]["django"] = {"handlers": []}
