from typing import Any

from allauth.account.adapter import DefaultAccountAdapter
from django.http import HttpRequest, HttpResponse

from cmms.accounts import compulsory_step, throttling
from cmms.accounts.models import User
from cmms.language import choosing


class AccountAdapter(DefaultAccountAdapter):
    def is_open_for_signup(self, request: HttpRequest) -> bool:
        return False

    def add_message(self, *args: Any, **kwargs: Any) -> None:
        """The pages say what happened, in the product's own words."""

    def post_login(self, request: HttpRequest, user: User, **options: Any) -> HttpResponse:
        response: HttpResponse = super().post_login(request, user, **options)
        User.objects.filter(pk=user.pk).update(browser_language=choosing.of_browser(request))
        compulsory_step.note_proof(request, user)
        throttling.remember_browser(request, response, user.username)
        return response
