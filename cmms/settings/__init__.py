"""Settings come from the environment; docs/operations.md lists the variables."""

import os
from importlib.util import find_spec
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlsplit

import dj_database_url
from django.contrib.messages import constants as message_levels
from django.utils.translation import gettext_lazy
from tzlocal import get_localzone_name

from cmms.settings.access import *  # noqa: F403
from cmms.settings.access import ACCESS_APPS, MIDDLEWARE
from cmms.settings.environment import *  # noqa: F403
from cmms.settings.environment import DATA_DIR, count_from, options_from

_MAIL_PORTS = {"smtp": 25, "smtp+tls": 587, "smtps": 465}


def _package_folder(name: str) -> Path:
    spec = find_spec(name)
    assert spec is not None
    return Path(str(spec.origin)).parent


def _machine_time_zone() -> str:
    try:
        return get_localzone_name() or "UTC"
    except (LookupError, ValueError):
        return "UTC"


INSTALLED_APPS = [
    "cmms",
    "cmms.accounts",
    "cmms.attachments",
    "cmms.tables",
    "cmms.operations",
    "equipment.register",
    "equipment.cleaning",
    "equipment.fouling",
    "equipment.calculations",
    "equipment.rating",
    "equipment.economics",
    "equipment.packages",
    "equipment.guidance",
    "inspections.records",
    "inspections.thickness",
    "inspections.tubes",
    "inspections.radiography",
    "inspections.examinations",
    "inspections.failures",
    "inspections.mechanical",
    "scheduling.notices",
    "scheduling.spares",
    "scheduling.orders",
    "scheduling.plans",
    "scheduling.scheduler",
    "scheduling.shutdowns",
    "scheduling.dossier",
    "scheduling.planning",
    "scheduling.dashboard",
    "scheduling.campaigns",
    "scheduling.field",
    *ACCESS_APPS,
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "auditlog",
    "bootstrap",
    "crispy_forms",
    "crispy_bootstrap5",
    "django_filters",
    "django_tables2",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "lucide",
    "rest_framework",
]
MIDDLEWARE = ["cmms.operations.middleware.watch_requests", *MIDDLEWARE, "cmms.operations.edit_turns.middleware"]
ROOT_URLCONF = "cmms.urls"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "cmms.pages.shell.context",
            ],
            "builtins": [
                "cmms.pages.tags",
                "django.templatetags.i18n",
                "django.templatetags.l10n",
                "django.templatetags.static",
            ],
        },
    }
]
CRISPY_ALLOWED_TEMPLATE_PACKS = CRISPY_TEMPLATE_PACK = "bootstrap5"
DJANGO_TABLES2_TEMPLATE = "django_tables2/bootstrap5-responsive.html"
FILTERS_EMPTY_CHOICE_LABEL = gettext_lazy("All")
MESSAGE_TAGS = {message_levels.ERROR: "danger"}

DATABASES: dict[str, Any]
if os.environ.get("DATABASE_URL"):
    DATABASES = {"default": dj_database_url.config(conn_health_checks=True)}
else:
    DATABASES = {"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": DATA_DIR / "hxcmms.sqlite3"}}
DATABASES["default"]["CONN_MAX_AGE"] = 60  # a new connection to SQLite, too, has to read the whole schema
if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    DATABASES["default"]["OPTIONS"] = {
        "init_command": "PRAGMA journal_mode=WAL; PRAGMA journal_size_limit=67108864; PRAGMA cache_size=-16384",
        # Writers queue for the lock at the start; taking it part-way fails at once if it is held.
        "transaction_mode": "IMMEDIATE",
        # An import holds it until all its rows are in, and those behind it should wait rather than fail.
        "timeout": 600,
    }
else:
    _own = {"application_name": "hxcmms", "connect_timeout": 10}
    DATABASES["default"]["OPTIONS"] = _own | DATABASES["default"].get("OPTIONS", {})
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

USE_TZ = True
# The zone of new sites, and of times that belong to no site. The database holds UTC.
TIME_ZONE = os.environ.get("HXCMMS_TIME_ZONE") or _machine_time_zone()
LANGUAGE_CODE = "en"
# The two kinds of Spanish share their words, and differ in how they write a number.
LANGUAGES = [("en", "English"), ("es-mx", "Español (1,234.5)"), ("es", "Español (1 234,5)")]
FORMAT_MODULE_PATH = "cmms.formats"

STATIC_URL = "static/"
STATICFILES_DIRS = [
    ("plotly", _package_folder("plotly") / "package_data"),
    ("fonts", _package_folder("font_source_sans_pro") / "files"),
]
# Served straight from the installed packages, so that there is no collectstatic step.
WHITENOISE_USE_FINDERS = True
MEDIA_ROOT = DATA_DIR / "attachments"
_storage = os.environ.get("HXCMMS_STORAGE") or "cmms.operations.storage.DurableStorage"
if not find_spec(_storage.partition(".")[0] or "-"):
    raise SystemExit(f"HXCMMS_STORAGE must name a storage class of an installed package, which {_storage} is not.")
STORAGES = {
    "default": {"BACKEND": _storage, "OPTIONS": options_from("HXCMMS_STORAGE_OPTIONS")},
    "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"},
}
BACKUP_DIR = Path(os.environ.get("HXCMMS_BACKUP_DIR") or DATA_DIR / "backups").expanduser().resolve()
BACKUPS_KEPT = count_from("HXCMMS_BACKUPS_KEPT", 7, least=0)
WATCHED_FOLDER = os.environ.get("HXCMMS_WATCHED_FOLDER", "")
DATA_UPLOAD_MAX_MEMORY_SIZE = 50 * 2**20
# Django's 1,000 is fewer than the ticks of a large shutdown, or the cells of a large survey.
DATA_UPLOAD_MAX_NUMBER_FIELDS = 20_000

# A writer that waits for SQLite holds its thread, and readers need some to be left.
WEB_THREADS = count_from("HXCMMS_WEB_THREADS", 8 if os.environ.get("DATABASE_URL") else 32, least=1)
# A monitor on this machine asks the web process itself, past the proxy.
SECURE_REDIRECT_EXEMPT = [r"^health/$"]

# Where users reach the product, for links in e-mail, feeds and webhooks.
HAS_BASE_URL = bool(os.environ.get("HXCMMS_BASE_URL"))
BASE_URL = (os.environ.get("HXCMMS_BASE_URL") or "http://127.0.0.1:8000").rstrip("/")
_mail = urlsplit(os.environ.get("HXCMMS_EMAIL_URL", ""))
if _mail.geturl() and not (_mail.hostname and _mail.scheme in _MAIL_PORTS):
    raise SystemExit("HXCMMS_EMAIL_URL must start with smtp://, smtp+tls:// or smtps://, and name a host.")
EMAIL_HOST, EMAIL_PORT = _mail.hostname or "", _mail.port or _MAIL_PORTS.get(_mail.scheme, 25)
EMAIL_HOST_USER, EMAIL_HOST_PASSWORD = unquote(_mail.username or ""), unquote(_mail.password or "")
EMAIL_USE_TLS, EMAIL_USE_SSL = _mail.scheme == "smtp+tls", _mail.scheme == "smtps"
EMAIL_TIMEOUT = 20
DEFAULT_FROM_EMAIL = os.environ.get("HXCMMS_EMAIL_FROM", "hxcmms@localhost")

SPECTACULAR_SETTINGS = {
    "TITLE": "hxcmms",
    "DESCRIPTION": "Values are in SI units (K, Pa, kg/s, W, m) unless the key names another. Unknown is null.",
    "VERSION": "1",
    "SCHEMA_PATH_PREFIX": "/api/v1/",
    "SERVE_PERMISSIONS": ["rest_framework.permissions.IsAuthenticated"],
    "SERVE_INCLUDE_SCHEMA": False,
    "COMPONENT_SPLIT_REQUEST": True,
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    "SWAGGER_UI_SETTINGS": {"deepLinking": True, "validatorUrl": None},
    "POSTPROCESSING_HOOKS": [],
}

SCHEDULER_SECONDS = count_from("HXCMMS_SCHEDULER_SECONDS", 300, least=1)
CELERY_BROKER_URL = os.environ.get("REDIS_URL") or "filesystem://localhost"
CELERY_BROKER_TRANSPORT_OPTIONS: dict[str, Any]
if CELERY_BROKER_URL.startswith("filesystem"):
    CELERY_BROKER_TRANSPORT = "cmms.file_queue:Transport"
    CELERY_BROKER_TRANSPORT_OPTIONS = dict.fromkeys(("data_folder_in", "data_folder_out"), str(DATA_DIR / "queue"))
else:
    # A request must not hang on a broker that is away. The work is in the database, and the next pass finds it.
    CELERY_BROKER_TRANSPORT_OPTIONS = {"socket_connect_timeout": 2, "socket_timeout": 5, "max_retries": 0}
    CELERY_TASK_PUBLISH_RETRY_POLICY = {"max_retries": 1}
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
# Only these two are let into the scheduler's queue, so no task that is added later can hold it up.
CELERY_TASK_DEFAULT_QUEUE = "jobs"
CELERY_TASK_ROUTES = {
    task: {"queue": "scheduler"}
    for task in ("scheduling.scheduler.tasks.run_scheduler", "scheduling.notices.tasks.deliver")
}
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_TASK_IGNORE_RESULT = True
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_WORKER_HIJACK_ROOT_LOGGER = False
CELERY_BEAT_SCHEDULE = {
    "scheduler": {
        "task": "scheduling.scheduler.tasks.run_scheduler",
        "schedule": SCHEDULER_SECONDS,
        # A pass does all that is outstanding, so a backlog of them is worth nothing.
        "options": {"expires": 2 * SCHEDULER_SECONDS + 60},
    },
    "notices": {
        "task": "scheduling.notices.tasks.deliver",
        "schedule": min(SCHEDULER_SECONDS, 30),
        "options": {"expires": 120},
    },
    "reports": {"task": "scheduling.dashboard.tasks.send_reports", "schedule": 900, "options": {"expires": 900}},
    "statistics": {"task": "cmms.operations.tasks.renew_statistics", "schedule": 3600, "options": {"expires": 3600}},
    "backup": {
        "task": "cmms.operations.tasks.back_up_nightly",
        "schedule": min(5 * SCHEDULER_SECONDS, 600),
        "options": {"expires": 600},
    },
}

_log_level = (os.environ.get("HXCMMS_LOG_LEVEL") or "WARNING").upper()
if _log_level not in ("DEBUG", "INFO", "WARNING", "ERROR", "CRITICAL"):
    raise SystemExit("HXCMMS_LOG_LEVEL must be DEBUG, INFO, WARNING or ERROR.")
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "filters": {"origin": {"()": "cmms.operations.logs.Origin"}},
    "formatters": {"plain": {"format": "{asctime} {levelname} {origin} {name}: {message}", "style": "{"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "plain", "filters": ["origin"]}},
    "root": {"handlers": ["stderr"], "level": _log_level},
    "loggers": {
        "django": {"handlers": [], "level": "ERROR"},
        "waitress.queue": {"level": "ERROR"},
        # These tell of every periodic task, several times a minute.
        **{
            name: {"level": "WARNING" if _log_level == "INFO" else _log_level}
            for name in ("celery.app.trace", "celery.beat", "celery.worker.strategy")
        },
    },
}
