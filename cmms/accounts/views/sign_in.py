from ipaddress import ip_address
from typing import Any

from django.conf import settings
from django.contrib.auth import login
from django.contrib.auth import views as auth_views
from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST

from cmms.accounts.demo import ACCOUNTS
from cmms.accounts.models import User
from cmms.pages.actions import next_url


def offers_demo_sign_in(request: HttpRequest) -> bool:
    # A proxy on this machine makes every visitor look local, but it says so.
    proxied = "X-Forwarded-For" in request.headers or "Forwarded" in request.headers
    return settings.DEMO and not proxied and ip_address(request.META.get("REMOTE_ADDR") or "0.0.0.0").is_loopback


class SignIn(auth_views.LoginView):
    template_name = "accounts/sign_in.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(
            demo_roles=[(name, name.capitalize()) for name in ACCOUNTS] if offers_demo_sign_in(self.request) else [],
            has_administrator=User.objects.has_administrator(),
            **kwargs,
        )


@login_not_required
@require_POST
def demo_sign_in(request: HttpRequest, role: str) -> HttpResponse:
    if not offers_demo_sign_in(request) or role not in ACCOUNTS:
        raise Http404
    login(request, get_object_or_404(User, username=role, is_active=True))
    return redirect(next_url(request, "home"))
