import django_filters

from equipment.register.filters import ExchangerPartFilter
from scheduling.models import WorkOrder


class WorkOrderFilter(ExchangerPartFilter):
    due_by = django_filters.DateFilter("due", "lte", label="Due by")
    on_page = ("status", "source", "site", "tag", "due_by")

    class Meta:
        model = WorkOrder
        fields = ["status", "source"]
