from typing import Any

import django_filters
from django.http.response import HttpResponseBase
from drf_spectacular.utils import extend_schema
from rest_framework import mixins
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from cmms import pdf
from cmms.accounts.models import Site
from cmms.api.base import BINARY, HistoryMixin, IdsFirstMixin, ReasonSerializer, SiteViewSet, UserViewSet, router
from cmms.attachments.api import AttachedPhotoApi
from equipment.fouling.assessments import current_assessment
from equipment.register.models import Exchanger
from scheduling.orders import (
    cleanings,
    completion,
    deferrals,
    entries,
    job_templates,
    raising,
    reopening,
    settings,
    workflow,
)
from scheduling.orders import serializers as s
from scheduling.orders.filters import WorkOrderFilter
from scheduling.orders.job_pack import job_pack
from scheduling.orders.models import Labour, OrderPhoto, Policy, WorkOrder, WorkSettings

post = action(detail=True, methods=["post"])


class WorkOrderApi(HistoryMixin, IdsFirstMixin, SiteViewSet):
    queryset = WorkOrder.objects.with_details().with_dates()
    serializer_class = s.WorkOrderSerializer
    filterset_class = WorkOrderFilter
    open_to_readers = ("report_fault",)

    def get_queryset(self) -> Any:
        entries = ("labour", "spares__spare", "comments__author", "deferrals__asked_by", "deferrals__decided_by")
        return super().get_queryset().prefetch_related(*entries)

    @extend_schema(request=s.RequestSerializer)
    def create(self, request: Request) -> Response:
        """An exchanger's id alone raises a cleaning order for it, ahead of the scheduler."""
        values = self.validated(s.RequestSerializer)
        exchanger = values.pop("exchanger")
        if values:
            return self.respond_with(raising.request_order(exchanger, values, by=self.user), 201)
        return self.respond_with(cleanings.raise_cleaning_order(current_assessment(exchanger), by=self.user), 201)

    @extend_schema(request=s.PlanningSerializer)
    def partial_update(self, request: Request, pk: str) -> Response:
        """Assign or schedule it. A day approves it too."""
        order = self.get_object()
        return self.respond_with(workflow.plan_order(order, self.validated(s.PlanningSerializer, True), by=self.user))

    @extend_schema(request=s.FaultSerializer)
    @action(detail=False, methods=["post"], url_path="report-fault")
    def report_fault(self, request: Request) -> Response:
        """Open to every role."""
        return self.respond_with(raising.report_fault(**self.validated(s.FaultSerializer), by=self.user), 201)

    @extend_schema(request=s.BulkSerializer, responses={204: None})
    @action(detail=False, methods=["post"])
    def bulk(self, request: Request) -> Response:
        """Plan several orders, all or none."""
        values = self.validated(s.BulkSerializer)
        options = {name: values.pop(name) for name in ("shift_days", "approve") if name in values}
        workflow.plan_orders(set(values.pop("orders")), values, **options, by=self.user)
        return Response(status=204)

    @extend_schema(request=None)
    @post
    def approve(self, request: Request, pk: str) -> Response:
        return self.respond_with(workflow.approve_order(self.get_object(), by=self.user))

    @extend_schema(request=None)
    @post
    def start(self, request: Request, pk: str) -> Response:
        """Also takes it off hold."""
        return self.respond_with(workflow.start_order(self.get_object(), by=self.user))

    @extend_schema(request=ReasonSerializer)
    @post
    def hold(self, request: Request, pk: str) -> Response:
        return self._apply(workflow.hold_order, ReasonSerializer)

    @extend_schema(request=s.CleaningPlanSerializer)
    @post
    def plan(self, request: Request, pk: str) -> Response:
        """Say how it is to be cleaned. This replaces the whole plan."""
        return self._apply_values(cleanings.plan_cleaning, s.CleaningPlanSerializer)

    @extend_schema(request=s.CompletionSerializer)
    @post
    def complete(self, request: Request, pk: str) -> Response:
        """Record its cleaning, plugs or inspection. Each failed check raises a follow-up."""
        return self._apply_values(completion.complete_work_order, s.CompletionSerializer)

    @extend_schema(request=s.CompletionSerializer, deprecated=True)
    @action(detail=True, methods=["post"], url_path="complete-job")
    def complete_job(self, request: Request, pk: str) -> Response:
        """The same as `complete`."""
        return self.complete(request, pk)

    @extend_schema(request=None)
    @post
    def close(self, request: Request, pk: str) -> Response:
        return self.respond_with(workflow.close_order(self.get_object(), by=self.user))

    @extend_schema(request=ReasonSerializer)
    @post
    def reopen(self, request: Request, pk: str) -> Response:
        """Take back a mistaken completion, with all that it recorded. `flag` says what had to stay."""
        return self._apply(reopening.reopen_order, ReasonSerializer)

    @extend_schema(request=ReasonSerializer)
    @post
    def cancel(self, request: Request, pk: str) -> Response:
        return self._apply(workflow.cancel_work_order, ReasonSerializer)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"], url_path="clear-flag")
    def clear_flag(self, request: Request, pk: str) -> Response:
        return self.respond_with(workflow.clear_flag(self.get_object(), by=self.user))

    @extend_schema(request=s.DeferralSerializer)
    @post
    def defer(self, request: Request, pk: str) -> Response:
        """Ask for a later due date."""
        return self._apply(deferrals.ask_deferral, s.DeferralSerializer)

    @extend_schema(request=s.DecisionSerializer)
    @action(detail=True, methods=["post"], url_path="decide-deferral")
    def decide_deferral(self, request: Request, pk: str) -> Response:
        return self._apply(deferrals.decide_deferral, s.DecisionSerializer)

    @extend_schema(request=s.LabourSerializer)
    @post
    def labour(self, request: Request, pk: str) -> Response:
        return self._apply_values(entries.book_labour, s.LabourSerializer)

    @extend_schema(request=s.SpareUseSerializer)
    @post
    def spares(self, request: Request, pk: str) -> Response:
        return self._apply(entries.set_spare, s.SpareUseSerializer)

    @extend_schema(request=s.CostSerializer)
    @post
    def costs(self, request: Request, pk: str) -> Response:
        return self._apply_values(entries.set_costs, s.CostSerializer)

    @extend_schema(request=s.CommentSerializer)
    @post
    def comments(self, request: Request, pk: str) -> Response:
        order = self.get_object()
        return self.respond_with(entries.add_comment(order, **self.validated(s.CommentSerializer), by=self.user).order)

    @extend_schema(responses=BINARY)
    @action(detail=True)
    def pack(self, request: Request, pk: str) -> HttpResponseBase:
        order = self.get_object()
        return pdf.response(job_pack(order, self.user.units), f"{order}.pdf")

    @extend_schema(responses=s.RecoverySerializer)
    @action(detail=True)
    def recovery(self, request: Request, pk: str) -> Response:
        """How much U the cleaning brought back. Null until there are good readings on both sides of it."""
        order = self.get_object()
        found = current_assessment(order.exchanger).recoveries.get(order.cleaning.date) if order.cleaning else None
        return Response(s.RecoverySerializer(found or dict.fromkeys(s.RecoverySerializer().fields)).data)

    def _apply(self, service: Any, serializer: Any) -> Response:
        return self.respond_with(service(self.get_object(), **self.validated(serializer), by=self.user))

    def _apply_values(self, service: Any, serializer: Any) -> Response:
        return self.respond_with(service(self.get_object(), self.validated(serializer), by=self.user))


class LabourApi(mixins.DestroyModelMixin, UserViewSet):
    """Take back hours that were booked by mistake."""

    queryset = Labour.objects.all()
    serializer_class = s.LabourSerializer

    def perform_destroy(self, instance: Labour) -> None:
        entries.remove_labour(instance, by=self.user)


class OrderPhotoFilter(django_filters.FilterSet):
    order = django_filters.NumberFilter("order_id", label="Order id")


class OrderPhotoApi(AttachedPhotoApi):
    queryset = OrderPhoto.objects.all()
    serializer_class = s.OrderPhotoSerializer
    filterset_class = OrderPhotoFilter
    record_field = "order"
    add_photo = staticmethod(entries.add_photo)


class JobTemplateApi(UserViewSet):
    """A site's job templates, by the site's id. A patch changes or adds one."""

    queryset = Site.objects.all()
    serializer_class = s.JobTemplateSerializer
    pagination_class = None

    @extend_schema(responses=s.JobTemplateSerializer(many=True))
    def retrieve(self, request: Request, pk: str) -> Response:
        return Response(self.get_serializer(job_templates.templates_of(self.get_object()).values(), many=True).data)

    def partial_update(self, request: Request, pk: str) -> Response:
        site, values = self.get_object(), self.validated(s.JobTemplateSerializer, partial=True)
        saved = job_templates.save_template(site, values.pop("code", ""), values, by=self.user)
        return Response(self.get_serializer(saved).data)


class WorkSettingsApi(UserViewSet):
    """By the site's id."""

    queryset = Site.objects.all()
    serializer_class = s.WorkSettingsSerializer

    def retrieve(self, request: Request, pk: str) -> Response:
        return Response(self.get_serializer(WorkSettings.of(self.get_object())).data)

    def partial_update(self, request: Request, pk: str) -> Response:
        settings.update_settings(self.get_object(), self.validated(s.WorkSettingsSerializer), by=self.user)
        return self.retrieve(request, pk)


class PolicyApi(UserViewSet):
    """By the exchanger's id."""

    queryset = Exchanger.objects.all()
    serializer_class = s.PolicySerializer

    def retrieve(self, request: Request, pk: str) -> Response:
        return Response(self.get_serializer(Policy.of(self.get_object())).data)

    def partial_update(self, request: Request, pk: str) -> Response:
        settings.set_policy(self.get_object(), **self.validated(s.PolicySerializer), by=self.user)
        return self.retrieve(request, pk)


router.register("work-orders", WorkOrderApi)
router.register("labour", LabourApi)
router.register("order-photos", OrderPhotoApi)
router.register("job-templates", JobTemplateApi, basename="job-templates")
router.register("work-settings", WorkSettingsApi, basename="work-settings")
router.register("policies", PolicyApi, basename="policy")
