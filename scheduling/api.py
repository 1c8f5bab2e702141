from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from cmms.api.base import HistoryMixin, ReasonSerializer, Serializer, SiteViewSet, UserViewSet, router
from equipment.cleaning.models import Cleaning
from equipment.cleaning.services import FIELDS as CLEANING_FIELDS
from equipment.fouling.assessments import current_assessment
from equipment.register.api import PartSerializer
from scheduling import scheduler, services
from scheduling.filters import WorkOrderFilter
from scheduling.models import SchedulerPass, WorkOrder


class WorkOrderSerializer(PartSerializer):
    number = serializers.CharField(read_only=True)
    days_overdue = serializers.IntegerField(read_only=True)

    class Meta:
        model = WorkOrder
        read_only_fields = ["title", "source", "trigger", "due", "status", "cleaning", "cancelled_because"]
        read_only_fields += WorkOrder.FIELDS
        fields = ["id", "number", "exchanger", "tag", *read_only_fields, "days_overdue", "raised_at", "evidence"]


class PlanSerializer(Serializer):
    class Meta:
        model = WorkOrder
        fields = WorkOrder.FIELDS


class CompletionSerializer(Serializer):
    class Meta:
        model = Cleaning
        fields = CLEANING_FIELDS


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

    @extend_schema(request=PlanSerializer)
    @action(detail=True, methods=["post"])
    def plan(self, request: Request, pk: str) -> Response:
        """Say how it is to be cleaned. This replaces the whole plan."""
        order = self.get_object()
        return self.respond_with(services.plan_cleaning(order, self.validated(PlanSerializer), by=self.user))

    @extend_schema(request=CompletionSerializer)
    @action(detail=True, methods=["post"])
    def complete(self, request: Request, pk: str) -> Response:
        """Log the cleaning, which starts a new run. With no method or solvent, it was done as planned."""
        order = self.get_object()
        return self.respond_with(
            services.complete_work_order(order, self.validated(CompletionSerializer), by=self.user)
        )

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


router.register("work-orders", WorkOrderApi)
router.register("scheduler", SchedulerApi, basename="scheduler")
