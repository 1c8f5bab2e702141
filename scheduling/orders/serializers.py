from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers as s

from cmms.api.base import Serializer, StrictKeys, VisibleRelation
from cmms.attachments.api import AttachedPhotoSerializer
from equipment.register.api import PartSerializer
from equipment.register.models import Exchanger
from inspections.records.models import Inspection
from scheduling.orders import entries, job_templates, raising, workflow
from scheduling.orders.models import (
    Comment,
    Deferral,
    JobTemplate,
    Labour,
    OrderPhoto,
    OrderSpare,
    Policy,
    Priority,
    WorkOrder,
    WorkSettings,
)
from scheduling.orders.models.jobs import plausible_day, plausible_hours
from scheduling.spares.models import MOST, Spare


@extend_schema_field(str)
class WorkerField(s.SlugRelatedField):
    def __init__(self) -> None:
        super().__init__("username", required=False, allow_null=True)

    def get_queryset(self) -> Any:
        return workflow.workers_with(self.context["request"].user)


class LabourSerializer(Serializer):
    class Meta:
        model = Labour
        fields = ["id", "date", "who", "hours", "rate"]


class OrderSpareSerializer(Serializer):
    short = s.IntegerField(read_only=True)

    class Meta:
        model = OrderSpare
        fields = ["spare", "unlisted", "needed", "used", "short", "unit_cost"]


class SpareUseSerializer(StrictKeys):
    spare = VisibleRelation(queryset=Spare.objects.all())
    needed = s.IntegerField(min_value=0, max_value=MOST, required=False)
    used = s.IntegerField(min_value=0, max_value=MOST, required=False, help_text="In all, so far.")


class CommentSerializer(Serializer):
    author = s.CharField(source="author.username", read_only=True)

    class Meta:
        model = Comment
        fields = ["id", "text", "author", "written_at"]


class DeferralSerializer(Serializer):
    asked_by = s.CharField(source="asked_by.username", read_only=True)
    decided_by = s.CharField(source="decided_by.username", read_only=True, allow_null=True)

    class Meta:
        model = Deferral
        read_only_fields = ["outcome"]
        fields = ["was_due", "until", "reason", "outcome", "asked_by", "decided_by", "decided_at"]


class DecisionSerializer(StrictKeys):
    approve = s.BooleanField()


class OrderPhotoSerializer(AttachedPhotoSerializer):
    class Meta:
        model = OrderPhoto
        fields = ["id", "order", "file", "caption"]


class WorkOrderSerializer(PartSerializer):
    number = s.CharField(read_only=True)
    days_overdue = s.IntegerField(read_only=True)
    done_despite = s.CharField(read_only=True, help_text="What stood against its cleaning when that was done.")
    assignee = s.CharField(source="assignee.username", read_only=True, allow_null=True)
    labour = LabourSerializer(many=True, read_only=True)
    spares = OrderSpareSerializer(many=True, read_only=True)
    deferrals = DeferralSerializer(many=True, read_only=True)
    comments = CommentSerializer(many=True, read_only=True)

    class Meta:
        model = WorkOrder
        exclude = ["key", "basis", "predicted_due", "predicted_priority", "assessed_on", "raised_by"]
        exclude += ["doubts_signed", "footprint"]


class RequestSerializer(Serializer):
    class Meta:
        model = WorkOrder
        fields = ["exchanger", *raising.REQUEST_FIELDS]
        extra_kwargs = {"title": {"required": False}, "due": {"required": False}}

    def validate(self, values: dict[str, Any]) -> dict[str, Any]:
        if len(values) > 1 and (missing := {"title", "due"} - values.keys()):
            raise s.ValidationError(dict.fromkeys(missing, "This field is required."))
        return values


class FaultSerializer(StrictKeys):
    exchanger = VisibleRelation(queryset=Exchanger.objects.all())
    title = s.CharField(max_length=200)
    description = s.CharField(required=False, allow_blank=True)
    priority = s.ChoiceField(Priority.choices, required=False)


class PlanningSerializer(Serializer):
    assignee = WorkerField()

    class Meta:
        model = WorkOrder
        fields = workflow.PLANNED_FIELDS


class BulkSerializer(StrictKeys):
    orders = VisibleRelation(queryset=WorkOrder.objects.with_details(), many=True)
    assignee = WorkerField()
    contractor = s.CharField(max_length=150, required=False, allow_blank=True)
    scheduled_on = s.DateField(required=False, allow_null=True, validators=[plausible_day])
    shift_days = s.IntegerField(required=False, min_value=-3650, max_value=3650)
    priority = s.ChoiceField(Priority.choices, required=False)
    approve = s.BooleanField(required=False)

    def validate(self, values: dict[str, Any]) -> dict[str, Any]:
        if "scheduled_on" in values and values.get("shift_days"):
            raise s.ValidationError("Give either scheduled_on or shift_days.")
        return values


class CleaningPlanSerializer(Serializer):
    class Meta:
        model = WorkOrder
        fields = WorkOrder.FIELDS


class CompletionSerializer(Serializer):
    date = s.DateField()
    results = s.ListField(child=s.ChoiceField(WorkOrder.CheckResult.choices), required=False)
    hours = s.FloatField(required=False, validators=[plausible_hours], help_text="Work hours not yet booked.")
    cost = s.DecimalField(14, 2, min_value=0, required=False, allow_null=True, help_text="Besides labour and spares.")
    done_anyway_because = s.CharField(
        required=False,
        allow_blank=True,
        max_length=1000,
        help_text="Records a cleaning that would be refused as unsafe, raises an alarm and orders an inspection.",
    )
    tubes = s.CharField(required=False, help_text="Those plugged, as “3-12, 3-13”.")
    inspection = VisibleRelation(queryset=Inspection.objects.all(), required=False)

    class Meta:
        model = WorkOrder
        fields = ["date", "results", "notes", "hours", "cost", "downtime_hours", "tubes", "inspection"]
        fields += [*WorkOrder.FIELDS, "done_anyway_because"]


class CostSerializer(Serializer):
    class Meta:
        model = WorkOrder
        fields = entries.COST_FIELDS


class RecoverySerializer(s.Serializer):
    u_before = s.FloatField(allow_null=True)
    u_after = s.FloatField(allow_null=True)
    share = s.FloatField(allow_null=True, help_text="Of the U that fouling had taken.")


class JobTemplateSerializer(Serializer):
    code = s.SlugField(max_length=60, required=False, help_text="Leave it out to add a template.")

    class Meta:
        model = JobTemplate
        fields = ["code", *job_templates.FIELDS]


class WorkSettingsSerializer(Serializer):
    class Meta:
        model = WorkSettings
        fields = WorkSettings.FIELDS


class PolicySerializer(Serializer):
    class Meta:
        model = Policy
        fields = ["policy"]
        extra_kwargs = {"policy": {"required": True}}
