"""Settings of the standalone site, read from the environment. docs/settings.md lists the variables."""

import os
import sys
from datetime import timedelta
from pathlib import Path

from itembank.conf import DEFAULTS
from itembank.site import environment

_home = environment.home()
SECRET_KEY = environment.secret_key(_home)
DATABASES = {"default": environment.database(_home)}
TIME_ZONE = environment.time_zone()
ITEMBANK = environment.itembank_numbers()

DEBUG = False
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]"]

if _url := environment.public_url():
    ALLOWED_HOSTS.append(f"[{_url.hostname}]" if "[" in _url.netloc else str(_url.hostname))
    CSRF_TRUSTED_ORIGINS = [_url.geturl()]
    if _url.scheme == "https":
        SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
        SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
        SECURE_SSL_HOST = _url.netloc
        SECURE_HSTS_SECONDS = 365 * 24 * 3600
        SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True

ROOT_URLCONF = "itembank.site.urls"
WSGI_APPLICATION = "itembank.site.wsgi.application"
LOGIN_URL = "admin:login"
LOGIN_REDIRECT_URL = "admin:index"
USE_TZ = True

# Static files are served from where they are installed, so nothing is collected and nothing is written.
STATIC_URL = "/static/"
WHITENOISE_USE_FINDERS = True

DATA_UPLOAD_MAX_MEMORY_SIZE = (DEFAULTS | ITEMBANK)["MAX_REQUEST_BYTES"]
# A rule's page posts a field for each value that is ticked, and an attribute may have thousands. Django allows 1,000.
DATA_UPLOAD_MAX_NUMBER_FIELDS = 20_000

AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]

AUTHENTICATION_BACKENDS = ["itembank.site.lockout.LockoutBackend", "django.contrib.auth.backends.ModelBackend"]
AXES_FAILURE_LIMIT = environment.number("ITEMBANK_LOGIN_TRIES", 5)
AXES_COOLOFF_TIME = timedelta(seconds=environment.number("ITEMBANK_LOCKOUT_SECONDS", 900))
# Not by address alone: behind a proxy, everyone has the same.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_CLIENT_IP_CALLABLE = "itembank.site.lockout.address_of"
AXES_USERNAME_CALLABLE = "itembank.site.lockout.username_of"
AXES_LOCKOUT_CALLABLE = "itembank.site.lockout.refusal"
AXES_RESET_ON_SUCCESS = AXES_DISABLE_ACCESS_LOG = True
# A script that goes on trying must not keep its user out for ever.
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False

INSTALLED_APPS = [
    "itembank.site",
    "itembank",
    "assembly",
    "itembank.site.apps.AdminConfig",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "axes",
    "django_q",
    "drf_spectacular_sidecar",
    "simple_history",
]

MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "itembank.site.middleware.content_security_policy",
    "itembank.site.middleware.trust_busy_connections",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "axes.middleware.AxesMiddleware",
]

_site = Path(__file__).parent
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        # A wheel carries the shell inside this package; a checkout keeps it at the top.
        "DIRS": [_site / "templates" if (_site / "templates").is_dir() else _site.parents[1] / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ]
        },
    }
]

Q_CLUSTER = {
    "name": os.environ.get("ITEMBANK_QUEUE") or "itembank",
    "workers": environment.number("ITEMBANK_WORKERS", 3),
    # Runs lift the timeout for themselves, and ignore a second delivery.
    "timeout": 600,
    "retry": 900,
    # A busy cluster leaves waiting tasks to the others.
    "queue_limit": 1,
    # A run's own row holds its outcome.
    "ack_failures": True,
    "save_limit": -1,
    "scheduler": False,
    # A process that has held a large pool is replaced when its task ends. macOS counts in bytes, others in kilobytes.
    "max_rss": 500_000 * (1024 if sys.platform == "darwin" else 1),
    **environment.broker(),
}

# With debug off, Django would send errors by mail alone.
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "%(asctime)s %(levelname)s %(name)s: %(message)s"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    # Waitress warns of every request that waits for a thread.
    "loggers": {"django": {"handlers": [], "level": "WARNING"}, "waitress.queue": {"level": "ERROR"}},
}
