"""Who gets in, and how. docs/security.md lists the variables."""

import os
from ipaddress import ip_network
from typing import Any
from urllib.parse import urlsplit

from cmms import data_folder
from cmms.phrases import phrase
from cmms.settings.environment import DATA_DIR, DEMO, list_from


def _plant_value(variable: str, default: str = "") -> str:
    """Anyone on this machine can enter the demo, so it is told nothing of the real plant's systems."""
    return default if DEMO else os.environ.get(variable, "").strip() or default


def _plant_switch(variable: str) -> bool:
    """A “true” or a “yes” must not quietly leave a safeguard off."""
    if (value := _plant_value(variable, "0")) not in ("0", "1"):
        raise SystemExit(f"{variable} must be 1 or 0.")
    return value == "1"


ACCESS_APPS = ["django.contrib.auth", "allauth", "allauth.account", "allauth.mfa", "allauth.socialaccount"]

SECRET_KEY = os.environ.get("HXCMMS_SECRET_KEY") or data_folder.secret_key(DATA_DIR)
_hosts = list_from("HXCMMS_ALLOWED_HOSTS")
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", *_hosts]
CSRF_TRUSTED_ORIGINS = [f"https://{host}" for host in _hosts]
# Cookies ignore the port, so the demo would otherwise sign its user out of a real plant.
SESSION_COOKIE_NAME = "hxcmms_demo_session" if DEMO else "hxcmms_session"

HTTPS = _plant_value("HXCMMS_HTTPS") == "1"
SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SECURE_SSL_REDIRECT = HTTPS
SECURE_HSTS_SECONDS = 365 * 24 * 3600 if HTTPS else 0
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = HTTPS
try:
    _proxies = _plant_value("HXCMMS_TRUSTED_PROXIES", "127.0.0.1,::1" if HTTPS else "")
    TRUSTED_PROXIES = [ip_network(proxy.strip(), strict=False) for proxy in _proxies.split(",") if proxy.strip()]
except ValueError as error:
    raise SystemExit(f"HXCMMS_TRUSTED_PROXIES takes addresses or networks such as 172.16.0.0/12: {error}.") from None

MIDDLEWARE = [
    "cmms.accounts.middleware.behind_proxy",
    "django.middleware.security.SecurityMiddleware",
    "csp.middleware.CSPMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "cmms.accounts.middleware.refuse_odd_requests",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "cmms.language.choosing.middleware",
    "cmms.accounts.compulsory_step.Middleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "allauth.account.middleware.AccountMiddleware",
]
CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'self'"],
        # Plotly writes style elements as it draws, and makes its downloaded pictures from blobs.
        "style-src": ["'self'", "'unsafe-inline'"],
        "img-src": ["'self'", "data:", "blob:"],
        "object-src": ["'none'"],
        "base-uri": ["'none'"],
        "form-action": ["'self'"],
        "frame-ancestors": ["'none'"],
    }
}

AUTH_USER_MODEL = "accounts.User"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]
LOGIN_URL = LOGOUT_REDIRECT_URL = "accounts:login"
LOGIN_REDIRECT_URL = "home"
PASSWORD_RESET_TIMEOUT = 3600

# allauth counts wrong codes and remembers used ones here, so every web process must see the same.
CACHES = {
    "default": {
        "BACKEND": "django.core.cache.backends.db.DatabaseCache",
        "LOCATION": "accounts_cache",
        "OPTIONS": {"MAX_ENTRIES": 20_000},
    }
}
ACCOUNT_ADAPTER = "cmms.accounts.adapters.AccountAdapter"
ACCOUNT_EMAIL_VERIFICATION = "none"
# By person, never by address, which a whole plant may share.
ACCOUNT_RATE_LIMITS = {"login_failed": "5/15m/key", "reauthenticate": "20/15m/user"}
MFA_TOTP_ISSUER = "hxcmms"
MFA_TOTP_TOLERANCE = 1  # a phone's clock may be half a minute out
MFA_RECOVERY_CODES_SHOW_ONCE = True
REQUIRES_TWO_STEP = _plant_switch("HXCMMS_REQUIRE_TWO_STEP")

OIDC_ISSUER = _plant_value("HXCMMS_OIDC_ISSUER").rstrip("/")
OIDC_CLIENT_ID, OIDC_CLIENT_SECRET = _plant_value("HXCMMS_OIDC_CLIENT_ID"), _plant_value("HXCMMS_OIDC_CLIENT_SECRET")
OIDC_NAME = _plant_value("HXCMMS_OIDC_NAME", phrase("your company account"))
OIDC_TRUSTS_EMAIL = _plant_value("HXCMMS_OIDC_TRUST_EMAIL") == "1"
if OIDC_ISSUER and not (OIDC_CLIENT_ID and OIDC_CLIENT_SECRET):
    raise SystemExit("HXCMMS_OIDC_ISSUER needs HXCMMS_OIDC_CLIENT_ID and HXCMMS_OIDC_CLIENT_SECRET too.")
if OIDC_ISSUER and not (OIDC_ISSUER.startswith("https://") or urlsplit(OIDC_ISSUER).hostname == "127.0.0.1"):
    raise SystemExit("HXCMMS_OIDC_ISSUER must start with https://.")
SOCIALACCOUNT_ADAPTER = "cmms.accounts.single_sign_on.SocialAccountAdapter"

WEBHOOK_HOSTS = [] if DEMO else [host.lower() for host in list_from("HXCMMS_WEBHOOK_HOSTS")]

if not (_rate := _plant_value("HXCMMS_API_REQUESTS_PER_MINUTE", "3000")).isdecimal():
    raise SystemExit("HXCMMS_API_REQUESTS_PER_MINUTE must be a whole number, or 0 for no limit.")
API_REQUESTS_PER_MINUTE = int(_rate)

REST_FRAMEWORK: dict[str, Any] = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "cmms.api.authentication.TokenAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["cmms.api.authentication.SignedIn"],
    "DEFAULT_THROTTLE_CLASSES": ["cmms.api.throttling.CallerThrottle"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_FILTER_BACKENDS": ["django_filters.rest_framework.DjangoFilterBackend"],
    "DEFAULT_METADATA_CLASS": None,  # the schema says it all, so OPTIONS is not answered
    "DEFAULT_PAGINATION_CLASS": "cmms.api.paging.Paging",
    "DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema",
    "EXCEPTION_HANDLER": "cmms.api.errors.handle",
    "COERCE_DECIMAL_TO_STRING": False,
}
