from drf_spectacular.utils import extend_schema
from rest_framework import parsers, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.settings import api_settings

from cmms.api.base import Serializer, SiteViewSet, StrictKeys, router
from cmms.attachments.services import content_of
from cmms.tables import jobs, services
from cmms.tables.filters import InstrumentFilter
from cmms.tables.forms import UndoForm
from cmms.tables.instruments import forget_mapping
from cmms.tables.kinds import Options
from cmms.tables.models import InstrumentMapping, Upload
from cmms.tables.undo import undo_import


class UndoSerializer(serializers.Serializer):
    anyway = serializers.BooleanField(default=False, help_text=UndoForm.base_fields["anyway"].help_text)


class ProblemSerializer(serializers.Serializer):
    row = serializers.IntegerField(allow_null=True)
    column = serializers.CharField(allow_null=True)
    cause = serializers.CharField()


class OutcomeSerializer(serializers.Serializer):
    created = serializers.IntegerField()
    updated = serializers.IntegerField()
    unchanged = serializers.IntegerField()
    skipped = serializers.IntegerField()
    notes = serializers.ListField(child=serializers.CharField())
    id = serializers.IntegerField(allow_null=True, help_text="Of the import, where a file was kept.")
    problems = ProblemSerializer(many=True, help_text="Why rows were skipped.")


class ImportSerializer(StrictKeys):
    kind = serializers.ChoiceField(list(services.importable_kinds()))
    file = serializers.FileField()
    dry_run = serializers.BooleanField(default=False)
    background = serializers.BooleanField(default=False, help_text="Leave a large file to the worker.")
    skip_bad_rows = serializers.BooleanField(default=False)
    tag = serializers.CharField(default="")
    site = serializers.CharField(default="")
    date = serializers.CharField(default="")
    method = serializers.CharField(default="")
    sheet = serializers.CharField(default="")
    encoding = serializers.CharField(default="")
    start = serializers.CharField(default="")
    time_zone = serializers.CharField(default="")
    good_quality = serializers.CharField(default="")
    date_order = serializers.ChoiceField(["day", "month", "year"], default="")
    swapped_dates = serializers.ChoiceField(["repair", "keep"], default="")
    decimal = serializers.ChoiceField(["point", "comma"], default="")
    map = serializers.ListField(child=serializers.CharField(), default=list)


class UploadSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    kind = serializers.CharField()
    file = serializers.CharField(source="file.name")
    origin = serializers.CharField()
    state = serializers.CharField(help_text=", ".join(Upload.State.values))
    percent = serializers.SerializerMethodField()
    result = serializers.CharField()
    notes = serializers.ListField(child=serializers.CharField(), source="review.outcome.notes", default=list)
    problems = ProblemSerializer(many=True, source="review.problems", default=list, help_text="The first 50.")
    imported_at = serializers.DateTimeField(allow_null=True)
    undone_at = serializers.DateTimeField(allow_null=True)

    def get_percent(self, upload: Upload) -> int:
        return int(jobs.progress_of(upload)["percent"]) if upload.is_busy else 100


class ImportApi(SiteViewSet):
    queryset = Upload.objects.select_related("file").defer("journal", "problems")
    serializer_class = UploadSerializer
    parser_classes = [parsers.MultiPartParser]
    filterset_fields = ["kind"]

    @extend_schema(request=ImportSerializer, responses={200: OutcomeSerializer, 202: UploadSerializer})
    def create(self, request: Request) -> Response:
        """Import a file, with the options of `hxcmms import`. All rows are stored, or none.

        With `background`, the answer is the import's record. Ask for it again until its state has settled.
        """
        values, by = self.validated(ImportSerializer), self.user
        kind, file, dry_run = services.importable_kinds()[values.pop("kind")], values.pop("file"), values.pop("dry_run")
        in_background, mapping, origin = values.pop("background"), tuple(values.pop("map")), Upload.Origin.API
        options, content = Options(mapping=mapping, **values), content_of(file)
        if in_background:
            upload = services.receive_upload(kind, file.name, content, by=by, origin=origin)
            return self.respond_with(jobs.request_work(upload, options, by=by, confirmed=not dry_run), 202)
        outcome = services.import_file(kind, file.name, content, options, by=by, dry_run=dry_run, origin=origin)
        return Response(OutcomeSerializer(outcome).data)

    @extend_schema(request=UndoSerializer)
    @action(detail=True, methods=["post"], parser_classes=api_settings.DEFAULT_PARSER_CLASSES)
    def undo(self, request: Request, pk: str) -> Response:
        """Take the import back. It is refused if that would lose later work."""
        return self.respond_with(undo_import(self.get_object(), **self.validated(UndoSerializer), by=self.user))


class InstrumentSerializer(Serializer):
    class Meta:
        model = InstrumentMapping
        fields = ["id", "exchanger", "instrument", "column", "unit"]


class InstrumentApi(SiteViewSet):
    """The mappings that imports of readings have kept."""

    queryset = InstrumentMapping.objects.order_by("pk")
    serializer_class = InstrumentSerializer
    filterset_class = InstrumentFilter

    def destroy(self, request: Request, pk: str) -> Response:
        forget_mapping(self.get_object(), by=self.user)
        return Response(status=204)


router.register("imports", ImportApi, basename="import")
router.register("instruments", InstrumentApi)
