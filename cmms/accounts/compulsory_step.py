"""With `HXCMMS_REQUIRE_TWO_STEP`, a password alone opens nothing but the pages that set up a second step."""

from collections.abc import Callable
from typing import Any

from allauth.mfa.models import Authenticator
from django.conf import settings
from django.contrib.auth import logout
from django.contrib.auth.models import AnonymousUser
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.deprecation import MiddlewareMixin

from cmms.accounts.models import User

_PROVED = "second_step"
_WAY_TO_SET_UP = {"mfa_activate_totp", "account_reauthenticate", "accounts:logout"}


def _app_of(user: User | AnonymousUser) -> int | None:
    return Authenticator.objects.filter(user=user, type=Authenticator.Type.TOTP).values_list("pk", flat=True).first()


def note_proof(request: HttpRequest, user: User) -> None:
    """Call it once this session has given a code of the user's authenticator app, if they have one."""
    request.session[_PROVED] = _app_of(user)


def applies_to(user: User | AnonymousUser) -> bool:
    """Someone with no password can only come through the provider, whose business their second step is."""
    return settings.REQUIRES_TWO_STEP and isinstance(user, User) and user.has_usable_password()


class Middleware(MiddlewareMixin):
    def process_view(self, request: HttpRequest, view: Callable[..., Any], *arguments: Any) -> HttpResponse | None:
        if not applies_to(request.user):
            return None
        assert request.resolver_match is not None
        if app := _app_of(request.user):
            # It began with the password alone, or on a phone that has since been replaced.
            if request.session.get(_PROVED) != app:
                logout(request)
        elif request.resolver_match.view_name in _WAY_TO_SET_UP:
            request.owes_second_step = True  # type: ignore[attr-defined]
        elif getattr(view, "login_required", True):
            return redirect("mfa_activate_totp")
        else:
            # The API, and a phone with forms to send, take them for signed out.
            request.user = AnonymousUser()
        return None
