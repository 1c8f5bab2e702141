"""The buttons that move a record through its workflow."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from django.http import HttpResponse
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy
from django.views.decorators.http import require_POST

from cmms.accounts.permissions import Permission
from cmms.language import Words, retell, say
from cmms.pages.actions import Request, form_page, press
from cmms.pages.forms import ReasonForm
from cmms.pages.records import get_visible
from inspections.records import referrals, workflow
from inspections.records.forms import VersionedForm
from inspections.records.models import Inspection, Referral
from inspections.records.permissions import JUDGE_INTEGRITY, RECORD_INSPECTIONS
from inspections.records.views.records import get_inspection


@dataclass(frozen=True)
class Step:
    """One that needs a reason."""

    service: Callable[..., Inspection]
    verb: Words
    intro: Words
    done: Words
    permission: Permission = RECORD_INSPECTIONS


RETURN = Step(
    workflow.return_inspection,
    pgettext_lazy("a record", "Return"),
    _("It can then be changed and submitted again. Its results go on counting meanwhile."),
    _("Returned the record."),
)
CORRECT = Step(
    workflow.correct_inspection,
    pgettext_lazy("a record", "Correct"),
    _("This makes a draft copy as the next revision. The approved record counts until that is submitted."),
    _("Started the correction."),
)
VOID = Step(
    workflow.void_inspection,
    _("Void"),
    _("Its results stop counting, with any alarm or plug that came from them. The record is kept."),
    _("Voided the record."),
)
ACCEPT_LAPSE = Step(
    referrals.accept_lapse,
    _("Accept"),
    _("Its results then stand in spite of the lapse. Say what you have checked, such as a later calibration."),
    _("Accepted the results."),
    JUDGE_INTEGRITY,
)


@require_POST
def submit(request: Request, pk: int) -> HttpResponse:
    inspection = get_inspection(request, pk)
    return press(
        request,
        lambda: workflow.submit_inspection(inspection, by=request.user),
        done=say("Submitted. The results count now, as provisional."),
        back=inspection,
    )


@require_POST
def approve(request: Request, pk: int) -> HttpResponse:
    inspection, form = get_inspection(request, pk), VersionedForm(request)
    seen = form.cleaned_data["version"] if form.is_valid() else -1
    return press(
        request,
        lambda: workflow.approve_inspection(inspection, by=request.user, seen_version=seen),
        done=say("Approved and locked. The report has been issued."),
        back=inspection,
    )


def with_reason(request: Request, pk: int, step: Step) -> HttpResponse:
    inspection = get_inspection(request, pk)
    step.permission.require(request.user)
    return form_page(
        request,
        ReasonForm(request),
        lambda values: step.service(inspection, values["reason"], by=request.user),
        title=f"{step.verb} {inspection}",
        intro=step.intro,
        button=step.verb,
        done=step.done,
        back=inspection,
    )


def confirm_referral(request: Request, pk: int) -> HttpResponse:
    referral = get_visible(request, Referral, pk)
    JUDGE_INTEGRITY.require(request.user)
    back = reverse("records:exchanger", args=[referral.exchanger_id])

    def confirm(values: dict[str, Any]) -> str:
        referrals.confirm(referral, values["reason"], by=request.user)
        return back

    return form_page(
        request,
        ReasonForm(request),
        confirm,
        title=f"{referral.exchanger}: {referral}",
        intro=say(
            "{message} The exchanger's history shows what was changed. Say what you have checked.",
            message=retell(referral.message),
        ),
        button=say("Confirm"),
        done=say("Confirmed."),
        back=back,
    )
