from typing import Any

import django_filters
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from cmms.api.base import (
    Serializer,
    SiteViewSet,
    StrictKeys,
    UserViewSet,
    VisibleRelation,
    VoidMixin,
    router,
)
from cmms.tables.grid import grid_of_records
from equipment.register import bundles
from equipment.register.api import PartSerializer
from equipment.register.filters import ExchangerPartFilter
from equipment.register.models import Bundle, Exchanger, Plug
from equipment.register.plugs import parse_addresses
from inspections.records.filters import RecordPartFilter
from inspections.records.models import Inspection
from inspections.tubes.models import TubeResult
from inspections.tubes.transfer import replace_results


class TubeList(serializers.ListField):
    """Tubes as "row-tube": ["3-12", "3-13"]."""

    child = serializers.CharField()

    def to_internal_value(self, data: Any) -> list[Any]:
        return parse_addresses(" ".join(super().to_internal_value(data)))


class TubeResultSerializer(Serializer):
    class Meta:
        model = TubeResult
        fields = ["inspection", "row", "tube", "wall_loss", "code", "meaning", "surface", "location"]


class TableOfResultsSerializer(StrictKeys):
    inspection = VisibleRelation(queryset=Inspection.objects.all())
    results = serializers.ListField(child=serializers.DictField(), help_text="Rows of a `tubes` file.")


class BundleSerializer(PartSerializer):
    installed_on = serializers.DateField()

    class Meta:
        model = Bundle
        fields = ["id", "exchanger", "tag", "installed_on", "material", "note", "voided_because", "layout_is_final"]
        read_only_fields = ["voided_because"]


class LayoutSerializer(serializers.Serializer):
    layout = serializers.ListField(
        child=serializers.ListField(child=serializers.FloatField()), help_text="[row, tube, x, y, pass]"
    )


class ExchangerChoiceSerializer(StrictKeys):
    exchanger = VisibleRelation(queryset=Exchanger.objects.all())


class LayoutChangeSerializer(ExchangerChoiceSerializer):
    add = TubeList(required=False)
    remove = TubeList(required=False)


class PlugSerializer(PartSerializer):
    class Meta:
        model = Plug
        fields = ["exchanger", "tag", "row", "tube", "date", "reported"]


class TubesSerializer(ExchangerChoiceSerializer):
    tubes = TubeList()


class NewPlugsSerializer(TubesSerializer):
    date = serializers.DateField()


class TubeResultFilter(RecordPartFilter):
    row = django_filters.NumberFilter()
    tube = django_filters.NumberFilter()


class TubeResultApi(mixins.ListModelMixin, UserViewSet):
    queryset = TubeResult.objects.order_by("-inspection_id", "row", "tube", "pk")
    serializer_class = TubeResultSerializer
    filterset_class = TubeResultFilter

    @extend_schema(request=TableOfResultsSerializer, responses={204: None})
    def create(self, request: Request) -> Response:
        """Replace a draft's results. `wall_loss` is a fraction, `wall_loss [%]` a percentage, or either a code."""
        values = self.validated(TableOfResultsSerializer)
        replace_results(values["inspection"], "the API", [grid_of_records(values["results"])], by=self.user)
        return Response(status=204)


class BundleApi(mixins.CreateModelMixin, VoidMixin, SiteViewSet):
    """Posting one records a replacement."""

    queryset = Bundle.objects.select_related("exchanger").defer("layout").order_by("pk")
    serializer_class = BundleSerializer
    filterset_class = ExchangerPartFilter
    void_service = staticmethod(bundles.void_bundle)

    def perform_create(self, serializer: Any) -> None:
        values = dict(serializer.validated_data)
        serializer.instance = bundles.replace_bundle(values.pop("exchanger"), values, by=self.user)

    @extend_schema(responses=LayoutSerializer)
    @action(detail=True)
    def layout(self, request: Request, pk: str) -> Response:
        return Response({"layout": self.get_object().layout})

    @extend_schema(request=ExchangerChoiceSerializer)
    @action(detail=False, methods=["post"], url_path="generate-layout")
    def generate_layout(self, request: Request) -> Response:
        return self.respond_with(bundles.generate_layout(**self.validated(ExchangerChoiceSerializer), by=self.user))

    @extend_schema(request=LayoutChangeSerializer)
    @action(detail=False, methods=["post"], url_path="correct-layout")
    def correct_layout(self, request: Request) -> Response:
        return self.respond_with(bundles.correct_layout(**self.validated(LayoutChangeSerializer), by=self.user))


class PlugApi(mixins.ListModelMixin, UserViewSet):
    queryset = Plug.objects.select_related("exchanger")
    serializer_class = PlugSerializer
    filterset_class = ExchangerPartFilter

    @extend_schema(request=NewPlugsSerializer, responses={204: None})
    def create(self, request: Request) -> Response:
        values = self.validated(NewPlugsSerializer)
        bundles.record_plugs(values["exchanger"], values["tubes"], values["date"], by=self.user)
        return Response(status=204)

    @extend_schema(request=TubesSerializer, responses={204: None})
    @action(detail=False, methods=["post"])
    def withdraw(self, request: Request) -> Response:
        bundles.withdraw_plugs(**self.validated(TubesSerializer), by=self.user)
        return Response(status=204)


router.register("tube-results", TubeResultApi)
router.register("bundles", BundleApi)
router.register("plugs", PlugApi)
