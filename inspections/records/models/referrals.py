from datetime import date
from typing import Self, cast

from django.conf import settings
from django.db import models
from django.urls import reverse_lazy
from django.utils.translation import gettext_lazy as _

from cmms.language import retell
from equipment.register.models import Exchanger, ExchangerPartQuerySet
from inspections.records.models.concerns import Concern
from inspections.records.models.inspection import Inspection


class ReferralQuerySet(ExchangerPartQuerySet["Referral"]):
    def waiting(self, day: date = date.max) -> Self:
        """A change bears on earlier days too, so one that is still unconfirmed counts on any day."""
        return self.filter(models.Q(confirmed_on=None) | models.Q(confirmed_on__gt=day, date__lte=day))

    def with_records(self) -> Self:
        return self.select_related("inspection")


class Referral(models.Model):
    """A change that has ended an alarm, or raised a design pressure, and waits for an inspector to confirm it.

    Its topic and message are phrases, as a concern's are.
    """

    exchanger = models.ForeignKey(Exchanger, models.PROTECT, related_name="referrals", editable=False)
    date = models.DateField(editable=False)
    topic = models.CharField(max_length=60, editable=False)
    message = models.TextField(editable=False)
    subjects = models.JSONField(default=dict, editable=False)  # of the concern that ended
    pressures = models.JSONField(default=dict, editable=False)  # as they were before they were raised
    # The record that ended the alarm, whose approval confirms this too.
    inspection = models.ForeignKey(Inspection, models.PROTECT, null=True, related_name="referrals", editable=False)
    confirmed_on = models.DateField(null=True, editable=False)
    confirmed_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+", editable=False
    )
    reason = models.TextField(_("reason"), blank=True)

    objects = ReferralQuerySet.as_manager()

    class Meta:
        ordering = ["pk"]
        verbose_name = _("referral")

    def __str__(self) -> str:
        return retell(self.topic)

    def as_concern(self) -> Concern:
        url = cast(str, reverse_lazy("records:exchanger", args=[self.exchanger_id]))
        level = Concern.Level.WARNING
        return Concern(topic=self.topic, level=level, message=self.message, url=url, subjects=self.subjects)
