from datetime import date
from typing import Self

from django.conf import settings
from django.db import models
from django.utils.translation import gettext_lazy as _

from cmms.language import retell
from equipment.register.models import Exchanger, ExchangerPartQuerySet


class ReferralQuerySet(ExchangerPartQuerySet["Referral"]):
    def waiting(self, day: date = date.max) -> Self:
        return self.filter(models.Q(confirmed_on=None) | models.Q(confirmed_on__gt=day), date__lte=day)


class Referral(models.Model):
    """A change to design data that no measurement bears out, and that waits for an inspector to confirm it.

    Its topic and message are phrases, as a concern's are.
    """

    exchanger = models.ForeignKey(Exchanger, models.PROTECT, related_name="referrals", editable=False)
    date = models.DateField(editable=False)
    topic = models.CharField(max_length=60, editable=False)
    message = models.TextField(editable=False)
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
