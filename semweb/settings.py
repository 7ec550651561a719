"""Django's settings. What a site may change comes from the environment: see docs/deployment.md."""

import os
import sys
from datetime import timedelta
from importlib.util import find_spec
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import django_stubs_ext
import environ
from django.core.exceptions import ImproperlyConfigured

from semweb import environment, home

# Lets annotations such as ModelForm[User] be evaluated.
django_stubs_ext.monkeypatch()
env = environ.Env()

INSTALLED_APPS = [
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.humanize",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django.forms",
    "axes",
    "csp",
    "django_filters",
    "django_htmx",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "rest_framework",
    "semweb.accounts",
    "semweb.submissions",
    "semweb.jobs",
    "semweb.ui",
    "semweb.units",
    "semweb.days",
    "semweb.runs",
    "semweb.queries",
    "semweb.reports",
    "semweb.rulesets",
    "semweb.proposals",
    "semweb.prices",
    "semweb.auctions",
    "semweb.events",
    "semweb.uploads",
    "semweb.investigations",
    "semweb.studies",
    "semweb.imbalance",
    "semweb.fetching",
    "semweb.records",
    "semweb.mio",
    "semweb.notes",
    "semweb.browse",
    "semweb.demo",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "csp.middleware.CSPMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "semweb.submissions.middleware.SubmissionMiddleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "semweb.refusals.RefusalMiddleware",
    "semweb.api.unknown_keys.name_ignored_keys",
    "semweb.ui.unit_names.name_units",
    "axes.middleware.AxesMiddleware",
]
ROOT_URLCONF = "semweb.urls"
DEBUG = env.bool("SEMWEB_DEBUG", False)
MAX_REQUEST_BYTES = int(environment.number("SEMWEB_MAX_REQUEST_MB", 1000) * 10**6)
DATA_UPLOAD_MAX_MEMORY_SIZE = 10 * 10**6
DATA_UPLOAD_MAX_NUMBER_FIELDS = 10_000
DATA_UPLOAD_MAX_NUMBER_FILES = 1000

LANGUAGE_CODE = "en-ie"
TIME_ZONE = "Europe/Dublin"
USE_I18N = False

# Storage

DATA_DIR = home.data_dir()
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
_database_url = environment.url("DATABASE_URL", "postgres", "postgresql", "sqlite")
_database: dict[str, Any] = (
    env.db_url_config(_database_url)
    if _database_url
    else {"ENGINE": "django.db.backends.sqlite3", "NAME": DATA_DIR / "semweb.sqlite3"}
)
if _database.get("ENGINE") == "django.db.backends.sqlite3":
    # Writers queue from the start of a transaction, so that none fails half way through.
    _database["OPTIONS"] = {
        "init_command": "PRAGMA journal_mode=WAL",
        "transaction_mode": "IMMEDIATE",
        "timeout": 30,
    }
else:
    if find_spec("psycopg") is None:
        raise ImproperlyConfigured(
            "DATABASE_URL names PostgreSQL, whose driver is not installed. "
            'Install it with: pip install "psycopg[binary]"'
        )
    _database["OPTIONS"] = {"connect_timeout": 10, **_database.get("OPTIONS", {})}
DATABASES = {"default": {**_database, "CONN_MAX_AGE": 600, "CONN_HEALTH_CHECKS": True}}

# Pages

_package = Path(__file__).resolve().parent
# A wheel carries templates/ and static/ inside the package; a checkout keeps them beside it.
_assets = _package if (_package / "static").is_dir() else _package.parent
_borrowed = {"plotly": ("plotly", "package_data"), "fonts": ("fontpkg_inter", "files")}
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [_assets / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
        },
    }
]
FORM_RENDERER = "semweb.ui.forms.Renderer"
STATIC_URL = "/static/"
STATICFILES_DIRS = [
    _assets / "static",
    *(
        (prefix, Path(getattr(find_spec(package), "origin", "")).parent / folder)
        for prefix, (package, folder) in _borrowed.items()
    ),
]
WHITENOISE_USE_FINDERS = True

# Who gets in

SECRET_KEY = os.environ.get("SEMWEB_SECRET_KEY") or home.secret_key()
PUBLIC_URL = environment.url("SEMWEB_PUBLIC_URL", "https", "http").rstrip("/")
ALLOWED_HOSTS = ["127.0.0.1", "localhost", "[::1]"]
if PUBLIC_URL:
    ALLOWED_HOSTS.append(urlsplit(PUBLIC_URL).hostname or "")
    CSRF_TRUSTED_ORIGINS = [PUBLIC_URL]
TRUSTED_PROXY = env.str("SEMWEB_TRUSTED_PROXY", "")
if PUBLIC_URL.startswith("https://"):
    TRUSTED_PROXY = TRUSTED_PROXY or "127.0.0.1"
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_REDIRECT_EXEMPT = ["^healthz$"]
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True

CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'self'"],
        "script-src": ["'self'"],
        "style-src": ["'self'", "'unsafe-inline'"],  # Plotly styles its charts inline.
        "img-src": ["'self'", "data:", "blob:"],
        "object-src": ["'none'"],
        "base-uri": ["'none'"],
        "form-action": ["'self'"],
        "frame-ancestors": ["'none'"],
    }
}
CSRF_FAILURE_VIEW = "semweb.refusals.forged"

AUTH_USER_MODEL = "accounts.User"
AUTHENTICATION_BACKENDS = [
    "axes.backends.AxesStandaloneBackend",
    "django.contrib.auth.backends.ModelBackend",
    "sesame.backends.ModelBackend",
]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]
LOGIN_URL = LOGOUT_REDIRECT_URL = "accounts:sign_in"
LOGIN_REDIRECT_URL = "/"
SESAME_ONE_TIME = True
SESAME_MAX_AGE = timedelta(days=1)
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_LOCKOUT_CALLABLE = "semweb.refusals.locked_out"
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False  # Or a stranger could keep a user out.
AXES_ENABLE_ADMIN = AXES_VERBOSE = False
AXES_DISABLE_ACCESS_LOG = True

# API

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "semweb.api.authentication.TokenAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_PARSER_CLASSES": ["semweb.api.parsers.JSONParser"],
    "DEFAULT_FILTER_BACKENDS": ["django_filters.rest_framework.DjangoFilterBackend"],
    "DEFAULT_PAGINATION_CLASS": "semweb.api.pagination.Pagination",
    "DEFAULT_SCHEMA_CLASS": "semweb.api.schema.SummarisedSchema",
    "DEFAULT_THROTTLE_CLASSES": ["semweb.api.unknown_keys.KeyCheck"],
    "EXCEPTION_HANDLER": "semweb.api.errors.handle_exception",
    "TEST_REQUEST_DEFAULT_FORMAT": "json",
    "URL_FORMAT_OVERRIDE": None,
}
SPECTACULAR_SETTINGS = {
    "TITLE": "semweb",
    "DESCRIPTION": "Investigate price events in Ireland's Single Electricity Market.",
    "VERSION": "1",
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "SERVE_INCLUDE_SCHEMA": False,
    "COMPONENT_SPLIT_REQUEST": True,
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    "POSTPROCESSING_HOOKS": [
        "drf_spectacular.hooks.postprocess_schema_enums",
        "semweb.api.schema.add_refusals",
        "semweb.api.date_range.add_date_ranges",
    ],
    "ENUM_NAME_OVERRIDES": {
        "ProposalStatus": "semweb.proposals.models.Status",
        "ReviewStatus": "semweb.investigations.models.Review",
        "StudySolver": "semweb.studies.forms.STUDY_SOLVERS",
        "Solver": "scheduler.settings.SOLVER_NAMES",
        "DataQueryStatus": "semweb.queries.models.Status",
        "FetchKind": "pricing.fetching.catalogue.KINDS",
        "JobStatus": "semweb.jobs.models.Status",
        "RoleEnum": "semweb.accounts.models.Role",
        "SeriesRole": "pricing.published.roles.ROLE_CHOICES",
        "RunStatus": "semweb.runs.models.Status",
        "UploadStatus": "semweb.uploads.models.UploadStatus",
    },
}

# Jobs

REDIS_URL = environment.url("REDIS_URL", "redis", "rediss", "unix")
JOB_GRACE_SECONDS = environment.number("SEMWEB_JOB_GRACE_SECONDS", 30)
JOB_SILENCE_SECONDS = environment.number("SEMWEB_JOB_SILENCE_SECONDS", 30)
JOB_ATTEMPTS = int(environment.number("SEMWEB_JOB_ATTEMPTS", 3))
MAX_JOB_SECONDS = environment.number("SEMWEB_MAX_JOB_SECONDS", 24 * 3600)
MAX_QUEUED_HOURS = environment.number("SEMWEB_MAX_QUEUED_HOURS", 5000)
MAX_INTERACTIVE_JOBS = int(environment.number("SEMWEB_MAX_INTERACTIVE_JOBS", 100))
MAX_BATCH_JOBS = int(environment.number("SEMWEB_MAX_BATCH_JOBS", 10_000))

# SEMO's reports, and mail

SEMO_URL = environment.url("SEMWEB_SEMO_URL", "https", "http")  # Empty for SEMO's own service.
_email_url = environment.url("SEMWEB_EMAIL_URL", "smtp", "smtp+tls", "smtp+ssl")
MAIL_IS_SET_UP = bool(_email_url)
if MAIL_IS_SET_UP:
    _email = env.email_url_config(_email_url)
    EMAIL_USE_TLS, EMAIL_USE_SSL = (_email.get(f"EMAIL_USE_{way}", False) for way in ("TLS", "SSL"))
    EMAIL_HOST = _email["EMAIL_HOST"]
    EMAIL_PORT = _email["EMAIL_PORT"] or (587 if EMAIL_USE_TLS else 465 if EMAIL_USE_SSL else 25)
    EMAIL_HOST_USER = _email["EMAIL_HOST_USER"] or ""
    EMAIL_HOST_PASSWORD = _email["EMAIL_HOST_PASSWORD"] or ""
EMAIL_TIMEOUT = 30
_own_host = urlsplit(PUBLIC_URL).hostname or "localhost"
DEFAULT_FROM_EMAIL = os.environ.get("SEMWEB_EMAIL_FROM") or f"semweb@{_own_host}"

# Logs

_log_formats = ("text", "json") if sys.stderr.isatty() else ("json", "text")
_log_format = environment.choice("SEMWEB_LOG_FORMAT", *_log_formats)
_log_level = environment.choice("SEMWEB_LOG_LEVEL", "info", "warning", "error")
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"line": {"()": f"semweb.logs.{_log_format.title()}Formatter"}},
    "filters": {"brief": {"()": "semweb.logs.BriefRefusals"}},
    "handlers": {
        "stderr": {"class": "logging.StreamHandler", "formatter": "line", "filters": ["brief"]}
    },
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {
        "django": {"level": "WARNING"},
        "semweb": {"level": _log_level.upper()},
        "waitress.queue": {"level": "ERROR"},  # It warns whenever a request waits for a thread.
    },
}
