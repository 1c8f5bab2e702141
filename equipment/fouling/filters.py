import django_filters
from django.utils.translation import gettext_lazy as _

from cmms.pages.filters import visible
from cmms.pages.moments import MomentFilter
from equipment.fouling.models import FoulingState
from equipment.register.filters import ExchangerPartFilter
from equipment.register.models import Exchanger, ProcessUnit


class AssessmentFilter(ExchangerPartFilter):
    state = django_filters.ChoiceFilter("shown_state", label=_("State"), choices=FoulingState.choices)
    process_unit = django_filters.ModelChoiceFilter(
        "exchanger__process_unit", label=_("Process unit"), queryset=visible(ProcessUnit)
    )
    criticality = django_filters.ChoiceFilter(
        "exchanger__criticality", label=_("Criticality"), choices=Exchanger.Criticality.choices
    )
    due_by = django_filters.DateFilter("due_date", "lte", label=_("Due by"))
    on_page = ("state", "site", "process_unit", "criticality", "due_by")


class ReadingFilter(ExchangerPartFilter):
    since = MomentFilter("time", "gte")
    until = MomentFilter("time", "lte")


class DailyValueFilter(ExchangerPartFilter):
    since = django_filters.DateFilter("day", "gte")
    until = django_filters.DateFilter("day", "lte")
