from equipment.cleaning.forms import TreatmentForm
from scheduling.models import WorkOrder


class PlanForm(TreatmentForm):
    class Meta:
        model = WorkOrder
        fields = WorkOrder.FIELDS
