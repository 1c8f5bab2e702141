"""News that a pass finds, and that raises no order. Each is told once."""

from zlib import crc32

from django.db.models import Q, QuerySet
from django.urls import reverse

from cmms.accounts.models import Role
from cmms.phrases import phrase
from equipment.cleaning.guard import warnings_of
from equipment.register.models import Exchanger
from inspections.records.models import Referral
from scheduling.notices.models import Notice
from scheduling.notices.services import notify
from scheduling.orders.models import WorkOrder


def tell_of_referrals(exchangers: QuerySet[Exchanger]) -> None:
    for referral in Referral.objects.waiting().filter(exchanger__in=exchangers).select_related("exchanger__site"):
        notify(
            referral.exchanger.site,
            Notice.Kind.ORDER_FLAGGED,
            phrase("{exchanger!s}: a change waits for an inspector", exchanger=referral.exchanger),
            referral.message,
            reverse("records:exchanger", args=[referral.exchanger_id]),
            roles=[Role.INSPECTOR],
            key=f"referral {referral.pk}",  # untranslated: a key
        )


def planned_cleanings(exchangers: QuerySet[Exchanger]) -> QuerySet[WorkOrder]:
    planned = WorkOrder.objects.filter(~Q(solvent="") | ~Q(method=""), exchanger__in=exchangers).open()
    return planned.select_related("exchanger__site", "exchanger__current_datasheet")


def tell_if_unsafe(order: WorkOrder) -> None:
    """Its materials, its deposits or the solvent matrix may have changed since it was planned."""
    site = order.exchanger.site
    if objections := " ".join(warnings_of(order.exchanger, order, site.today())):
        notify(
            site,
            Notice.Kind.ORDER_FLAGGED,
            phrase("{order!s}: the cleaning of {tag!s} cannot go ahead as planned", order=order, tag=order.exchanger),
            objections,
            order.get_absolute_url(),
            roles=[Role.PLANNER],
            people=[order.assignee],
            is_alarm=True,
            key=f"unsafe {order.pk} {crc32(objections.encode())}",  # untranslated: a key
        )


def tell_of_lost_record(order: WorkOrder) -> None:
    """For an inspection that neither a plan's date nor the exchanger's records will call for again."""
    notify(
        order.exchanger.site,
        Notice.Kind.ORDER_FLAGGED,
        phrase("{order!s}: the inspection of {tag!s} no longer has a record", order=order, tag=order.exchanger),
        phrase("Its record has been voided. To have the inspection made, or to name another record, reopen the order."),
        order.get_absolute_url(),
        roles=[Role.PLANNER, Role.INSPECTOR],
        key=f"unrecorded {order.pk} {order.inspection_id}",  # untranslated: a key
    )
