from datetime import date, timedelta
from typing import Any

from django.core.validators import MaxValueValidator
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from cmms.api.base import (
    HistoryMixin,
    ReasonSerializer,
    Serializer,
    SiteViewSet,
    StrictKeys,
    UpdateMixin,
    UserViewSet,
    router,
)
from equipment.cleaning.models import Cleaning
from equipment.cleaning.services import FIELDS as CLEANING_FIELDS
from equipment.fouling.assessments import current_assessment
from equipment.register.api import PartSerializer
from equipment.register.filters import ExchangerPartFilter
from scheduling import plans, scheduler, services
from scheduling.filters import WorkOrderFilter
from scheduling.models import Plan, SchedulerPass, WorkOrder


class WorkOrderSerializer(PartSerializer):
    number = serializers.CharField(read_only=True)
    days_overdue = serializers.IntegerField(read_only=True)

    class Meta:
        model = WorkOrder
        read_only_fields = ["title", "source", "trigger", "due", "status", "cleaning", "cancelled_because"]
        read_only_fields += ["completed_on", "notes", "plan", "checklist", "follows", *WorkOrder.FIELDS]
        fields = ["id", "number", "exchanger", "tag", *read_only_fields, "days_overdue", "raised_at", "evidence"]


class CleaningPlanSerializer(Serializer):
    class Meta:
        model = WorkOrder
        fields = WorkOrder.FIELDS


class CompletionSerializer(Serializer):
    class Meta:
        model = Cleaning
        fields = CLEANING_FIELDS


class JobSerializer(StrictKeys):
    date = serializers.DateField()
    results = serializers.ListField(child=serializers.ChoiceField(WorkOrder.CheckResult.choices), required=False)
    notes = serializers.CharField(required=False, allow_blank=True)


class PlanSerializer(PartSerializer):
    class Meta:
        model = Plan
        fields = ["id", "exchanger", "tag", *plans.FIELDS]


class UntilSerializer(StrictKeys):
    until = serializers.DateField(validators=[MaxValueValidator(date(2200, 12, 31))])


class RecoverySerializer(serializers.Serializer):
    u_before = serializers.FloatField(allow_null=True)
    u_after = serializers.FloatField(allow_null=True)
    share = serializers.FloatField(allow_null=True, help_text="Of the U that fouling had taken.")


class SchedulerSerializer(serializers.Serializer):
    last_pass = serializers.DateTimeField(allow_null=True)
    is_late = serializers.BooleanField()


class ReportSerializer(serializers.Serializer):
    assessed = serializers.IntegerField()
    due = serializers.IntegerField()
    raised = serializers.ListField(child=serializers.CharField())
    failed = serializers.ListField(child=serializers.CharField())


class WorkOrderApi(mixins.CreateModelMixin, HistoryMixin, SiteViewSet):
    """Posting an exchanger's id raises a cleaning order for it, ahead of the scheduler."""

    queryset = WorkOrder.objects.with_details()
    serializer_class = WorkOrderSerializer
    filterset_class = WorkOrderFilter

    def perform_create(self, serializer: Any) -> None:
        if sent := [name for name in WorkOrder.FIELDS if name in serializer.initial_data]:
            raise serializers.ValidationError(dict.fromkeys(sent, "Raise the order, then send this to its plan."))
        assessment = current_assessment(serializer.validated_data["exchanger"])
        serializer.instance = services.raise_cleaning_order(assessment, by=self.user)

    @extend_schema(request=CleaningPlanSerializer)
    @action(detail=True, methods=["post"])
    def plan(self, request: Request, pk: str) -> Response:
        """Say how it is to be cleaned. This replaces the whole plan."""
        order = self.get_object()
        return self.respond_with(services.plan_cleaning(order, self.validated(CleaningPlanSerializer), by=self.user))

    @extend_schema(request=CompletionSerializer)
    @action(detail=True, methods=["post"])
    def complete(self, request: Request, pk: str) -> Response:
        """Log the cleaning, which starts a new run. With no solvent and no other method, it was done as planned."""
        order = self.get_object()
        return self.respond_with(
            services.complete_work_order(order, self.validated(CompletionSerializer), by=self.user)
        )

    @extend_schema(request=JobSerializer)
    @action(detail=True, methods=["post"], url_path="complete-job")
    def complete_job(self, request: Request, pk: str) -> Response:
        """For any order but a cleaning. Each failed check raises a follow-up."""
        order = self.get_object()
        return self.respond_with(services.complete_job(order, **self.validated(JobSerializer), by=self.user))

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"])
    def cancel(self, request: Request, pk: str) -> Response:
        order = self.get_object()
        return self.respond_with(services.cancel_work_order(order, **self.validated(ReasonSerializer), by=self.user))

    @extend_schema(responses=RecoverySerializer)
    @action(detail=True)
    def recovery(self, request: Request, pk: str) -> Response:
        """How much U the cleaning brought back. Null until there are good readings on both sides of it."""
        order = self.get_object()
        found = current_assessment(order.exchanger).recoveries.get(order.cleaning.date) if order.cleaning else None
        return Response(RecoverySerializer(found or dict.fromkeys(RecoverySerializer().fields)).data)


class PlanApi(mixins.CreateModelMixin, UpdateMixin, HistoryMixin, SiteViewSet):
    """Posting the same exchanger and name again changes that plan."""

    queryset = Plan.objects.select_related("exchanger__site")
    serializer_class = PlanSerializer
    filterset_class = ExchangerPartFilter
    fixed_fields = ("exchanger",)

    def perform_create(self, serializer: Any) -> None:
        values = dict(serializer.validated_data)
        serializer.instance = plans.save_plan(values.pop("exchanger"), values, by=self.user).plan

    def apply_update(self, instance: Plan, values: dict[str, Any]) -> Plan:
        return plans.save_plan(instance.exchanger, values, by=self.user, plan=instance).plan

    @extend_schema(parameters=[UntilSerializer], responses={200: {"type": "array", "items": {"type": "string"}}})
    @action(detail=True)
    def dates(self, request: Request, pk: str) -> Response:
        """Its coming dates, for a year unless `until` says otherwise."""
        plan = self.get_object()
        today = plan.exchanger.site.today()
        query = UntilSerializer(data={"until": request.query_params.get("until", today + timedelta(days=365))})
        query.is_valid(raise_exception=True)
        return Response(plans.coming_dates(plan, today, query.validated_data["until"]))


class SchedulerApi(UserViewSet):
    serializer_class = SchedulerSerializer

    @action(detail=False)
    def status(self, request: Request) -> Response:
        last = SchedulerPass.objects.first()
        found = {"last_pass": last and last.finished_at, "is_late": last is None or last.is_late}
        return Response(SchedulerSerializer(found).data)

    @extend_schema(request=None, responses=ReportSerializer)
    @action(detail=False, methods=["post"])
    def run(self, request: Request) -> Response:
        """Assess your sites now, and raise the orders that are due."""
        return Response(ReportSerializer(scheduler.check_sites_of(self.user)).data)


router.register("plans", PlanApi)
router.register("work-orders", WorkOrderApi)
router.register("scheduler", SchedulerApi, basename="scheduler")
