from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.contrib.auth.forms import PasswordChangeForm
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from cmms.accounts import services
from cmms.accounts.forms import ProfileForm, TokenForm
from cmms.pages.actions import Request, form_page, posted, submit


def profile(request: Request) -> HttpResponse:
    form = ProfileForm(request, instance=request.user)
    if submit(form, lambda values: services.update_profile(request.user, **values)):
        messages.success(request, "Saved your profile.")
        return redirect("accounts:profile")
    return render(request, "accounts/profile.html", {"form": form, "token_form": TokenForm(request, bind=False)})


def change_password(request: Request) -> HttpResponse:
    form = PasswordChangeForm(request.user, posted(request))

    def change(values: dict[str, str]) -> str:
        request.user = services.change_password(request.user, values["new_password1"])
        update_session_auth_hash(request, request.user)
        return "accounts:profile"

    return form_page(
        request, form, change, title="Change password", done="Changed your password.", back="accounts:profile"
    )


@never_cache
@require_POST
def create_token(request: Request) -> HttpResponse:
    form, context = TokenForm(request), {}
    if form.is_valid():
        context["secret"] = services.issue_token(request.user, form.cleaned_data["name"], by=request.user)
        form = TokenForm(request, bind=False)
    profile_form = ProfileForm(request, instance=request.user, bind=False)
    return render(request, "accounts/profile.html", {"form": profile_form, "token_form": form, **context})


@require_POST
def revoke_token(request: Request, pk: int) -> HttpResponse:
    services.revoke_token(get_object_or_404(request.user.tokens, pk=pk), by=request.user)
    messages.success(request, "Revoked the token.")
    return redirect("accounts:profile")
