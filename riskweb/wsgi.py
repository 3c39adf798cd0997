"""The application, for a web server other than `serve`."""

from django.core.wsgi import get_wsgi_application
from django.urls import get_resolver

from riskweb import environment

environment.prepare(keeps_key=False)
application = get_wsgi_application()
# Loads every view now, so that no visitor waits for it.
_ = get_resolver().url_patterns
