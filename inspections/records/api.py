from typing import Any

from django.http.response import HttpResponseBase
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import mixins, parsers, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from cmms.accounts.models import Site
from cmms.api.base import (
    BINARY,
    HistoryMixin,
    ReasonSerializer,
    Serializer,
    SiteViewSet,
    StrictKeys,
    UpdateMixin,
    UserViewSet,
    router,
)
from cmms.attachments.api import AttachedPhotoApi, AttachedPhotoSerializer
from equipment.register.api import PartSerializer
from equipment.register.filters import ExchangerPartFilter
from inspections.records import referrals, services, workflow
from inspections.records.filters import InspectionFilter, RecordPartFilter
from inspections.records.forms import FindingForm, SettingsForm
from inspections.records.models import Concern, Finding, Inspection, InspectionSettings, Photo, Referral
from inspections.records.views.records import report_response


class InspectionSerializer(PartSerializer):
    number = serializers.CharField(read_only=True)
    counts = serializers.BooleanField(read_only=True, help_text="Whether its results are in force.")
    submitted_by = serializers.CharField(source="submitted_by.username", read_only=True, default=None)
    approved_by = serializers.CharField(source="approved_by.username", read_only=True, default=None)

    class Meta:
        model = Inspection
        read_only_fields = ["status", "status_reason", "correction_reason", "revision", "corrects", "is_superseded"]
        fields = ["id", "number", "exchanger", "tag", "method", *services.HEADER_FIELDS, *read_only_fields]
        fields += ["counts", "version", "submitted_by", "submitted_at", "approved_by", "approved_at"]


class ApprovalSerializer(StrictKeys):
    version = serializers.IntegerField(required=False, help_text="Refuse unless the record is still at this version.")


class WarningsSerializer(serializers.Serializer):
    warnings = serializers.ListField(child=serializers.CharField())


class FindingSerializer(Serializer):
    closed_because = serializers.CharField(source="closure.reason", read_only=True, default=None)

    class Meta:
        model = Finding
        fields = ["id", "inspection", *FindingForm.Meta.fields, "closed_because"]


class PhotoSerializer(AttachedPhotoSerializer):
    class Meta:
        model = Photo
        fields = ["id", "inspection", "caption", "file", "sha256"]


class ConcernSerializer(PartSerializer):
    standing = serializers.CharField(read_only=True)

    class Meta:
        model = Concern
        fields = ["exchanger", "tag", "topic", "standing", "message", "due", "provisional", "url"]


class ReferralSerializer(PartSerializer):
    class Meta:
        model = Referral
        fields = ["id", "exchanger", "tag", "date", "topic", "message", "inspection", "confirmed_on", "reason"]
        read_only_fields = fields


class InspectionSettingsSerializer(Serializer):
    class Meta:
        model = InspectionSettings
        fields = ["site", *SettingsForm.Meta.fields]


class InspectionApi(mixins.CreateModelMixin, UpdateMixin, HistoryMixin, SiteViewSet):
    """Post a draft, add its results under the route for its method, and submit it."""

    queryset = Inspection.objects.with_details()
    serializer_class = InspectionSerializer
    filterset_class = InspectionFilter
    fixed_fields = ("exchanger", "method")

    def perform_create(self, serializer: Any) -> None:
        values = dict(serializer.validated_data)
        serializer.instance = services.start_inspection(values.pop("exchanger"), values, by=self.user)

    def apply_update(self, instance: Inspection, values: dict[str, Any]) -> Inspection:
        return services.update_inspection(instance, values, by=self.user)

    def _with_reason(self, service: Any) -> Response:
        inspection = self.get_object()
        return self.respond_with(service(inspection, **self.validated(ReasonSerializer), by=self.user))

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def submit(self, request: Request, pk: str) -> Response:
        return self.respond_with(workflow.submit_inspection(self.get_object(), by=self.user))

    @extend_schema(request=ApprovalSerializer)
    @action(detail=True, methods=["post"])
    def approve(self, request: Request, pk: str) -> Response:
        inspection, seen = self.get_object(), self.validated(ApprovalSerializer).get("version")
        return self.respond_with(workflow.approve_inspection(inspection, by=self.user, seen_version=seen))

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"], url_path="return")
    def send_back(self, request: Request, pk: str) -> Response:
        return self._with_reason(workflow.return_inspection)

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"], url_path="accept-lapse")
    def accept_lapse(self, request: Request, pk: str) -> Response:
        """Let its results stand in spite of a lapsed calibration or certification."""
        return self._with_reason(referrals.accept_lapse)

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"])
    def correct(self, request: Request, pk: str) -> Response:
        """Answers with the new draft revision."""
        return self._with_reason(workflow.correct_inspection)

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"])
    def void(self, request: Request, pk: str) -> Response:
        return self._with_reason(workflow.void_inspection)

    @extend_schema(responses=WarningsSerializer)
    @action(detail=True)
    def warnings(self, request: Request, pk: str) -> Response:
        return Response({"warnings": services.warnings_of(self.get_object())})

    @extend_schema(parameters=[OpenApiParameter("as_issued", bool)], responses=BINARY)
    @action(detail=True)
    def report(self, request: Request, pk: str) -> HttpResponseBase:
        """That of a void or superseded record has a cover that says so, unless `as_issued` is true."""
        as_issued = request.query_params.get("as_issued", "").lower() in ("true", "1")
        return report_response(self.get_object(), self.user.units, as_issued)


class RecordPartApi(mixins.CreateModelMixin, mixins.DestroyModelMixin, UpdateMixin, SiteViewSet):
    """Rows of a record. They can be changed only while it is a draft or has been returned."""

    filterset_class = RecordPartFilter
    fixed_fields: tuple[str, ...] = ("inspection",)

    def perform_create(self, serializer: Any) -> None:
        part = serializer.Meta.model(**serializer.validated_data)
        serializer.instance = services.save_part(part.inspection, part, {}, by=self.user)

    def apply_update(self, instance: Any, values: dict[str, Any]) -> Any:
        return services.save_part(instance.inspection, instance, values, by=self.user)

    def perform_destroy(self, instance: Any) -> None:
        services.remove_part(instance.inspection, instance, by=self.user)


class FindingApi(RecordPartApi):
    queryset = Finding.objects.select_related("closure")
    serializer_class = FindingSerializer

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"])
    def close(self, request: Request, pk: str) -> Response:
        finding = self.get_object()
        return self.respond_with(services.close_finding(finding, **self.validated(ReasonSerializer), by=self.user))


class PhotoApi(AttachedPhotoApi, RecordPartApi):
    queryset = Photo.objects.select_related("attachment")
    serializer_class = PhotoSerializer
    parser_classes = [parsers.MultiPartParser, parsers.JSONParser]
    fixed_fields = ("inspection", "file")
    record_field = "inspection"
    add_photo = staticmethod(services.add_photo)


class ConcernApi(mixins.ListModelMixin, UserViewSet):
    """What the records say is wrong or due at each exchanger."""

    queryset = Concern.objects.select_related("exchanger__site")
    serializer_class = ConcernSerializer
    filterset_class = ExchangerPartFilter


class ReferralApi(mixins.ListModelMixin, mixins.RetrieveModelMixin, UserViewSet):
    """Changes that an inspector has confirmed, or has yet to."""

    queryset = Referral.objects.select_related("exchanger__site")
    serializer_class = ReferralSerializer
    filterset_class = ExchangerPartFilter

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"])
    def confirm(self, request: Request, pk: str) -> Response:
        referral = self.get_object()
        return self.respond_with(referrals.confirm(referral, **self.validated(ReasonSerializer), by=self.user))


class InspectionSettingsApi(UserViewSet):
    """A site's rules, under the site's id."""

    queryset = Site.objects.all()
    serializer_class = InspectionSettingsSerializer

    def retrieve(self, request: Request, pk: str) -> Response:
        return Response(self.get_serializer(InspectionSettings.of(self.get_object())).data)

    def partial_update(self, request: Request, pk: str) -> Response:
        site, values = self.get_object(), self.validated(self.serializer_class, partial=True)
        return Response(self.get_serializer(services.update_settings(site, values, by=self.user)).data)


router.register("inspections", InspectionApi)
router.register("referrals", ReferralApi)
router.register("findings", FindingApi)
router.register("photos", PhotoApi)
router.register("concerns", ConcernApi)
router.register("inspection-settings", InspectionSettingsApi, basename="inspection-settings")
