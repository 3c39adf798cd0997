from riskweb.settings import *  # noqa: F403

SECRET_KEY = "for tests only"
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
# Whatever the developer's own environment says.
REDIS_URL = PUBLIC_URL = EMAIL_HOST = ""
WHITENOISE_AUTOREFRESH = True
