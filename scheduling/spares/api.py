from typing import Any

from django.db.models import Prefetch
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from cmms.api.base import HistoryMixin, Serializer, SiteViewSet, StrictKeys, UpdateMixin, router
from equipment.register.models import Exchanger
from scheduling.spares import services
from scheduling.spares.filters import SpareFilter
from scheduling.spares.forms import STOCK_ACTIONS
from scheduling.spares.models import MOST, Spare


class SpareSerializer(Serializer):
    is_low = serializers.BooleanField(read_only=True)

    class Meta:
        model = Spare
        fields = ["id", "site", *services.FIELDS, "is_low"]


class StockSerializer(StrictKeys):
    action = serializers.ChoiceField(STOCK_ACTIONS)
    quantity = serializers.IntegerField(min_value=0, max_value=MOST)
    note = serializers.CharField(max_length=200, required=False, allow_blank=True)


class SpareApi(mixins.CreateModelMixin, UpdateMixin, HistoryMixin, SiteViewSet):
    queryset = Spare.objects.prefetch_related(Prefetch("fits", Exchanger.objects.only("pk")))
    serializer_class = SpareSerializer
    filterset_class = SpareFilter
    fixed_fields = ("site",)

    def perform_create(self, serializer: Any) -> None:
        values = dict(serializer.validated_data)
        serializer.instance = services.save_spare(values.pop("site"), None, values, by=self.user)[0]

    def apply_update(self, instance: Spare, values: dict[str, Any]) -> Spare:
        return services.save_spare(instance.site, instance, values, by=self.user)[0]

    @extend_schema(request=StockSerializer)
    @action(detail=True, methods=["post"])
    def stock(self, request: Request, pk: str) -> Response:
        """Receive a delivery, or correct the count."""
        spare = self.get_object()
        return self.respond_with(services.adjust_stock(spare, **self.validated(StockSerializer), by=self.user))


router.register("spares", SpareApi)
