"""allauth's pages for an authenticator app, with each change told to the user and kept in their history."""

from typing import Any

from allauth.mfa.recovery_codes.views import GenerateRecoveryCodesView
from allauth.mfa.totp.views import ActivateTOTPView, DeactivateTOTPView
from django.contrib import messages
from django.db import transaction
from django.http import HttpResponse

from cmms import history
from cmms.accounts import compulsory_step
from cmms.language import retell
from cmms.pages.actions import Request
from cmms.phrases import phrase


class _Recorded:
    request: Request
    summary: str

    @transaction.atomic
    def form_valid(self, form: Any) -> HttpResponse:
        response: HttpResponse = super().form_valid(form)  # type: ignore[misc]
        history.record(self.request.user, self.request.user, self.summary, {})
        messages.success(self.request, f"{retell(self.summary)}.")
        return response


class TurnOn(_Recorded, ActivateTOTPView):
    summary = phrase("Turned on two-step sign-in")

    def form_valid(self, form: Any) -> HttpResponse:
        response = super().form_valid(form)
        compulsory_step.note_proof(self.request, self.request.user)
        return response


class TurnOff(_Recorded, DeactivateTOTPView):
    summary = phrase("Turned off two-step sign-in")

    def get_context_data(self, **context: Any) -> Any:
        return super().get_context_data(is_compulsory=compulsory_step.applies_to(self.request.user), **context)


class RenewCodes(_Recorded, GenerateRecoveryCodesView):
    summary = phrase("Made new recovery codes")
