from typing import Any

from django.http.response import HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, parsers, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from cmms.api.base import HistoryMixin, ReasonSerializer, Serializer, SiteViewSet, UpdateMixin, router
from cmms.attachments.services import content_of, file_response
from equipment.register import extensions, services
from equipment.register.filters import ExchangerFilter, ExchangerPartFilter
from equipment.register.models import Datasheet, Document, Exchanger, PlugCount, ProcessUnit
from equipment.register.sections import DATASHEET_FIELDS


class ProcessUnitSerializer(Serializer):
    class Meta:
        model = ProcessUnit
        fields = ["id", "site", "name"]
        read_only_fields = ["site"]


class DatasheetSerializer(Serializer):
    revised_by = serializers.CharField(source="revised_by.username", read_only=True)
    revision_note = serializers.CharField(required=False, allow_blank=True, max_length=300)
    based_on = serializers.IntegerField(
        write_only=True, required=False, help_text="Refuse the change unless this is still the current revision."
    )

    class Meta:
        model = Datasheet
        fields = ["revision", "revised_at", "revised_by", "revision_note", "based_on", *DATASHEET_FIELDS]


class ExchangerSerializer(Serializer):
    site_name = serializers.CharField(source="site.name", read_only=True)
    process_unit = serializers.CharField(
        required=False, allow_null=True, allow_blank=True, help_text="By name. A new name creates the unit."
    )
    datasheet = DatasheetSerializer(required=False)

    class Meta:
        model = Exchanger
        fields = [
            "id",
            "tag",
            "site",
            "site_name",
            "process_unit",
            "service",
            "kind",
            "function",
            "criticality",
            "status",
            "notes",
            "datasheet",
        ]


class PartSerializer(Serializer):
    """For records that belong to an exchanger."""

    tag = serializers.CharField(source="exchanger.tag", read_only=True)


class PlugCountSerializer(PartSerializer):
    class Meta:
        model = PlugCount
        fields = ["id", "exchanger", "tag", "date", "plugged"]


class DocumentSerializer(PartSerializer):
    file = serializers.FileField(write_only=True)
    name = serializers.CharField(source="attachment.name", read_only=True)
    sha256 = serializers.CharField(source="attachment.sha256", read_only=True)

    class Meta:
        model = Document
        fields = ["id", "exchanger", "tag", "number", "revision", "title", "kind", "file", "name", "sha256"]
        fields += ["withdrawn_because"]
        read_only_fields = ["withdrawn_because"]


class ProcessUnitApi(UpdateMixin, SiteViewSet):
    queryset = ProcessUnit.objects.all()
    serializer_class = ProcessUnitSerializer
    filterset_fields = ["name"]

    def apply_update(self, instance: ProcessUnit, values: dict[str, Any]) -> ProcessUnit:
        return services.rename_process_unit(instance, values.get("name", instance.name), by=self.user)


class ExchangerApi(mixins.CreateModelMixin, UpdateMixin, HistoryMixin, SiteViewSet):
    """A change under `datasheet` makes a new revision of it."""

    queryset = Exchanger.objects.with_details().select_related("current_datasheet__revised_by")
    serializer_class = ExchangerSerializer
    filterset_class = ExchangerFilter

    def perform_create(self, serializer: Any) -> None:
        values = dict(serializer.validated_data)
        site, datasheet = values.pop("site"), values.pop("datasheet", {})
        datasheet = {name: value for name, value in datasheet.items() if name in DATASHEET_FIELDS}
        serializer.instance = services.create_exchanger(site, values, datasheet, by=self.user)

    def apply_update(self, instance: Exchanger, values: dict[str, Any]) -> Exchanger:
        datasheet = values.pop("datasheet", {})
        note, based_on = datasheet.pop("revision_note", ""), datasheet.pop("based_on", None)
        services.update_exchanger(instance, values, by=self.user)
        services.revise_datasheet(instance, datasheet, by=self.user, note=note, based_on=based_on)
        return instance

    @extend_schema(responses=OpenApiTypes.OBJECT)
    @action(detail=True)
    def status(self, request: Request, pk: str) -> Response:
        """Its fouling, thickness and tubes today, as `hxcmms status --json` gives them."""
        return Response(extensions.status_of(self.get_object()))

    @extend_schema(responses=DatasheetSerializer(many=True), filters=False)
    @action(detail=True)
    def datasheets(self, request: Request, pk: str) -> Response:
        """Every revision of the datasheet, newest first."""
        page = self.paginate_queryset(self.get_object().datasheets.select_related("revised_by"))
        return self.get_paginated_response(DatasheetSerializer(page, many=True).data)


class PlugCountApi(mixins.CreateModelMixin, SiteViewSet):
    queryset = PlugCount.objects.select_related("exchanger")
    serializer_class = PlugCountSerializer
    filterset_class = ExchangerPartFilter

    def perform_create(self, serializer: Any) -> None:
        serializer.instance = services.record_plug_count(**serializer.validated_data, by=self.user)


class DocumentApi(mixins.CreateModelMixin, SiteViewSet):
    queryset = Document.objects.select_related("exchanger", "attachment")
    serializer_class = DocumentSerializer
    filterset_class = ExchangerPartFilter
    parser_classes = [parsers.MultiPartParser, parsers.JSONParser]

    def perform_create(self, serializer: Any) -> None:
        values = dict(serializer.validated_data)
        exchanger, file = values.pop("exchanger"), values.pop("file")
        serializer.instance = services.add_document(exchanger, values, file.name, content_of(file), by=self.user)

    @extend_schema(responses={(200, "application/octet-stream"): OpenApiTypes.BINARY})
    @action(detail=True)
    def file(self, request: Request, pk: str) -> HttpResponseBase:
        return file_response(self.get_object().attachment, download=True)

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"])
    def withdraw(self, request: Request, pk: str) -> Response:
        document = self.get_object()
        return self.respond_with(services.withdraw_document(document, **self.validated(ReasonSerializer), by=self.user))


router.register("process-units", ProcessUnitApi)
router.register("exchangers", ExchangerApi)
router.register("plug-counts", PlugCountApi)
router.register("documents", DocumentApi)
