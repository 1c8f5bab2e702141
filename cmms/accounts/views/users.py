from typing import Any

from django.contrib.auth import update_session_auth_hash
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from cmms.accounts import services
from cmms.accounts.forms import UserForm
from cmms.accounts.permissions import MANAGE_USERS
from cmms.accounts.tables import UserTable
from cmms.pages.actions import Request, form_page
from cmms.pages.records import history_page


def user_list(request: Request) -> HttpResponse:
    MANAGE_USERS.require(request.user)
    users = services.users_managed_by(request.user).prefetch_related("sites")
    return render(request, "accounts/users.html", {"table": UserTable(users, request)})


def user_edit(request: Request, pk: int | None = None) -> HttpResponse:
    MANAGE_USERS.require(request.user)
    user = get_object_or_404(services.users_managed_by(request.user), pk=pk) if pk else None

    def save(values: dict[str, Any]) -> str:
        sites, password = values.pop("sites"), values.pop("password")
        saved = services.save_user(user, values, sites=sites, password=password, by=request.user)
        if saved == request.user:
            update_session_auth_hash(request, saved)
        return "accounts:users"

    return form_page(
        request,
        UserForm(request, instance=user),
        save,
        title=f"Edit {user}" if user else "Add a user",
        done="Saved the user.",
        back="accounts:users",
        history=history_page(request, user) if user else None,
    )
