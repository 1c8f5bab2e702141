from dataclasses import asdict

from drf_spectacular.utils import extend_schema
from rest_framework import parsers, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from cmms.api.base import StrictKeys, UserViewSet, router
from cmms.attachments.services import content_of
from cmms.tables import services
from cmms.tables.kinds import Options


class OutcomeSerializer(serializers.Serializer):
    created = serializers.IntegerField()
    updated = serializers.IntegerField()
    unchanged = serializers.IntegerField()
    skipped = serializers.IntegerField()
    notes = serializers.ListField(child=serializers.CharField())


class ImportSerializer(StrictKeys):
    kind = serializers.ChoiceField(list(services.importable_kinds()))
    file = serializers.FileField()
    dry_run = serializers.BooleanField(default=False)
    skip_bad_rows = serializers.BooleanField(default=False)
    tag = serializers.CharField(default="")
    site = serializers.CharField(default="")
    date = serializers.CharField(default="")
    method = serializers.CharField(default="")
    sheet = serializers.CharField(default="")
    encoding = serializers.CharField(default="")
    start = serializers.CharField(default="")
    date_order = serializers.ChoiceField(["day", "month"], default="")
    decimal = serializers.ChoiceField(["point", "comma"], default="")
    map = serializers.ListField(child=serializers.CharField(), default=list)


class ImportApi(UserViewSet):
    serializer_class = ImportSerializer
    parser_classes = [parsers.MultiPartParser]

    @extend_schema(responses={200: OutcomeSerializer})
    def create(self, request: Request) -> Response:
        """Import a file, with the options of `hxcmms import`. All rows are stored, or none."""
        values = self.validated(ImportSerializer)
        kind, file, dry_run = services.importable_kinds()[values.pop("kind")], values.pop("file"), values.pop("dry_run")
        options = Options(mapping=tuple(values.pop("map")), **values)
        outcome = services.import_file(kind, file.name, content_of(file), options, by=self.user, dry_run=dry_run)
        return Response(asdict(outcome))


router.register("imports", ImportApi, basename="import")
