"""Settings. Those that differ by installation come from the environment: see docs/running.md."""

from os import environ
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from csp.constants import NONE, SELF, UNSAFE_INLINE

from riskweb import data_folder, limits, logs
from riskweb.environment import Environment

_PACKAGE = Path(__file__).resolve().parent
# A wheel carries the templates and static files inside the package; a checkout has them beside it.
ASSETS = _PACKAGE if (_PACKAGE / "templates").is_dir() else _PACKAGE.parent

_GIVEN = Environment(environ)

DEBUG = False
SECRET_KEY = _GIVEN.secret_key or data_folder.secret_key()
# The address in links for other people. Blank means the one that the facilitator is using.
PUBLIC_URL = _GIVEN.url
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]"]
_PUBLIC_HOST = urlsplit(PUBLIC_URL).hostname
if _PUBLIC_HOST:
    ALLOWED_HOSTS.append(_PUBLIC_HOST)
CSRF_TRUSTED_ORIGINS = [PUBLIC_URL] if PUBLIC_URL else []
PROXIES = _GIVEN.proxies
SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SECURE_SSL_REDIRECT = _GIVEN.https
if _GIVEN.https:
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_HOST = urlsplit(PUBLIC_URL).netloc
    # Health checks come from beside the server, not through the proxy.
    SECURE_REDIRECT_EXEMPT = ["^healthz$"]
    SECURE_HSTS_INCLUDE_SUBDOMAINS = True
    SECURE_HSTS_PRELOAD = _GIVEN.hsts_preload
    # The preload lists take no host that promises less than a year.
    _HSTS_DAYS = 730 if SECURE_HSTS_PRELOAD else 180
    SECURE_HSTS_SECONDS = _HSTS_DAYS * 24 * 3600
    # Django would warn that preloading is off, but that is the operator's choice.
    SILENCED_SYSTEM_CHECKS = ["security.W021"]

INSTALLED_APPS = [
    "reports",
    "survival",
    "bbn",
    "availability",
    "elicitation",
    "riskweb",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.forms",
    "django_htmx",
    "csp",
    "rest_framework",
    "drf_spectacular",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "elicitation.workshops.pulse.PulseFirst",
    "django.middleware.gzip.GZipMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "csp.middleware.CSPMiddleware",
    "riskweb.middleware.Guard",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "riskweb.accounts.middleware.SignInRequired",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "riskweb.middleware.SendOnce",
]
ROOT_URLCONF = "riskweb.urls"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ASSETS / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "riskweb.studies.access.study_context",
                "reports.studies.navigation.navigation_context",
            ],
            "builtins": ["django.templatetags.static", "riskweb.templatetags.display"],
        },
    }
]
FORM_RENDERER = "riskweb.forms.Renderer"
STATIC_URL = "/static/"
STATICFILES_DIRS = [ASSETS / "static"]
# Served from where they are installed, so that there is no collectstatic step.
WHITENOISE_USE_FINDERS = True

_SQLITE = {
    "ENGINE": "django.db.backends.sqlite3",
    "NAME": str(data_folder.path() / "riskweb.sqlite3"),
}
DATABASES: dict[str, Any] = {"default": _GIVEN.database or _SQLITE}
if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    DATABASES["default"]["CONN_MAX_AGE"] = None
    # With SQLite's defaults, most writes fail when many experts save at once.
    DATABASES["default"]["OPTIONS"] = {
        "transaction_mode": "IMMEDIATE",
        "timeout": 20,
        "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL; PRAGMA secure_delete=ON",
    }
else:
    DATABASES["default"].setdefault("OPTIONS", {}).setdefault("connect_timeout", 10)
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

AUTH_USER_MODEL = "riskweb.User"
AUTH_PASSWORD_VALIDATORS = [
    {
        "NAME": "django.contrib.auth.password_validation.MinimumLengthValidator",
        "OPTIONS": {"min_length": 10},
    },
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
]
LOGIN_URL = LOGOUT_REDIRECT_URL = "sign_in"
LOGIN_REDIRECT_URL = "home"
SESSION_COOKIE_NAME = "riskweb_session"
CSRF_COOKIE_NAME = "riskweb_csrf"
CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": [SELF],
        # Plotly styles its charts inline and exports them through data and blob URLs.
        "style-src": [SELF, UNSAFE_INLINE],
        "img-src": [SELF, "data:", "blob:"],
        "base-uri": [NONE],
        "form-action": [SELF],
        "frame-ancestors": [NONE],
    }
}
DATA_UPLOAD_MAX_MEMORY_SIZE = limits.UPLOAD_BYTES
# An expert can be given any subset of the faults, each a field of one form.
DATA_UPLOAD_MAX_NUMBER_FIELDS = 2 * limits.FAULTS

LANGUAGE_CODE = "en-gb"
USE_I18N = False
TIME_ZONE = "UTC"
FORMAT_MODULE_PATH = "riskweb.formats"

EMAIL_BACKEND = "riskweb.mail.Backend"
CA_FILE = _GIVEN.ca_file
EMAIL_HOST = _GIVEN.email_host
EMAIL_PORT = _GIVEN.email_port
EMAIL_HOST_USER = _GIVEN.email_user
EMAIL_HOST_PASSWORD = _GIVEN.email_password
EMAIL_USE_TLS = _GIVEN.email_tls == "yes"
EMAIL_USE_SSL = _GIVEN.email_tls == "ssl"
EMAIL_TIMEOUT = 10
DEFAULT_FROM_EMAIL = SERVER_EMAIL = _GIVEN.email_from

REDIS_URL = _GIVEN.redis
JOB_LEASE_SECONDS = _GIVEN.lease
JOB_TIME_LIMIT_SECONDS = _GIVEN.time_limit
CELERY_BROKER_URL = _GIVEN.broker
CELERY_TASK_ACKS_LATE = True
CELERY_TASK_REJECT_ON_WORKER_LOST = True
CELERY_TASK_IGNORE_RESULT = True
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_TASK_TIME_LIMIT = JOB_TIME_LIMIT_SECONDS
CELERY_BROKER_TRANSPORT_OPTIONS = {
    # Above the time limit, or Redis would hand a running task out again.
    "visibility_timeout": 2 * JOB_TIME_LIMIT_SECONDS,
    "socket_connect_timeout": 2,
    # Above the second for which a worker's request for a task is kept waiting.
    "socket_timeout": 2,
}

LOGGING = logs.LOGGING

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "riskweb.api.authentication.BearerToken",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_PARSER_CLASSES": ["riskweb.api.requests.JSON"],
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "riskweb.api.requests.Negotiation",
    "DEFAULT_PAGINATION_CLASS": "riskweb.api.requests.Pages",
    "DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema",
    "DEFAULT_METADATA_CLASS": None,
    "EXCEPTION_HANDLER": "riskweb.api.errors.respond",
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Riskweb",
    "VERSION": "1",
    "SCHEMA_PATH_PREFIX": r"/api/v1(/studies/\{study_id\})?",
    "COMPONENT_SPLIT_REQUEST": True,
    "SERVE_INCLUDE_SCHEMA": False,
    "SERVE_AUTHENTICATION": [],
    "POSTPROCESSING_HOOKS": ["riskweb.api.errors.add_to_schema"],
}
