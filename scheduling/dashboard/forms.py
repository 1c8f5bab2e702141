from typing import Any

from dateutil.relativedelta import relativedelta
from django import forms
from django.core.exceptions import ValidationError
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from cmms.accounts.models import Site, User
from cmms.language import Words, say
from cmms.pages.records import today_for
from equipment.fouling.models import FoulingState
from scheduling.dashboard.condition import CONSEQUENCES, INTEGRITY, LIKELIHOODS
from scheduling.dashboard.scope import Scope
from scheduling.dashboard.standings import Standing
from scheduling.orders.models.jobs import plausible_day


def _month(label: Words) -> forms.DateField:
    widget = forms.DateInput({"type": "month", "placeholder": "2026-06"})
    return forms.DateField(
        label=label, required=False, input_formats=["%Y-%m"], validators=[plausible_day], widget=widget
    )


def _choice(choices: Any, label: Words) -> forms.ChoiceField:
    return forms.ChoiceField(label=label, required=False, choices=[("", _("All")), *choices])


class SiteForm(forms.Form):
    site = forms.ModelChoiceField(Site.objects.none(), label=_("Site"), required=False, empty_label=_("All"))

    def __init__(self, query: Any, user: User) -> None:
        super().__init__(query)
        self.user, self.fields["site"].queryset = user, Site.objects.visible_to(user)  # type: ignore[attr-defined]
        for field in self.fields.values():
            is_select = hasattr(field, "choices")
            field.widget.attrs["class"] = "form-select form-select-sm" if is_select else "form-control form-control-sm"

    def clean(self) -> dict[str, Any]:
        values = self.cleaned_data
        last = values.get("end") or today_for(self.user, values.get("site"))
        values["end"] = last + relativedelta(day=31)
        values["start"] = values.get("start") or last + relativedelta(months=-11, day=1)
        if values["start"] > values["end"]:
            raise ValidationError(say("The period ends before it starts."))
        return values

    @property
    def scope(self) -> Scope:
        return Scope(self.user, *(self.cleaned_data[name] for name in ("site", "start", "end")))


class ScopeForm(SiteForm):
    start = _month(_("From"))
    end = _month(_("To"))


class StandingForm(SiteForm):
    unit = forms.IntegerField(
        label=_("Unit"), required=False, widget=forms.HiddenInput, help_text=_("Zero for those without one.")
    )
    fouling = _choice(FoulingState.choices, _("Fouling"))
    integrity = _choice(INTEGRITY.items(), _("Integrity"))
    likelihood = _choice(LIKELIHOODS.items(), _("Likelihood"))
    consequence = _choice(CONSEQUENCES.items(), _("Consequence"))
    only = _choice([("overdue", _("An overdue inspection")), ("lives", _("A remaining life"))], _("With"))

    @property
    def chosen(self) -> Q:
        """What the database can tell of a graded exchanger."""
        wanted = self.cleaned_data
        tests: dict[str, Any] = {name: wanted[name] for name in ("fouling", "integrity") if wanted[name]}
        if wanted["unit"] is not None:
            tests["process_unit"] = wanted["unit"] or None
        if wanted["consequence"]:
            tests["criticality"] = "" if wanted["consequence"] == "unset" else wanted["consequence"]
        return Q(**tests)

    @property
    def has_other_tests(self) -> bool:
        return bool(self.cleaned_data["only"] or self.cleaned_data["likelihood"])

    def passes_other_tests(self, standing: Standing) -> bool:
        wanted = self.cleaned_data
        has = {"": True, "overdue": bool(standing.overdue), "lives": standing.life_years is not None}[wanted["only"]]
        return has and wanted["likelihood"] in ("", standing.likelihood)
