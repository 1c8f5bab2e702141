from typing import Any

import django_filters
from drf_spectacular.utils import extend_schema
from rest_framework import mixins
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from cmms.api.base import ReasonSerializer, SiteViewSet, router
from equipment.cleaning import services
from equipment.cleaning.models import Cleaning
from equipment.register.api import PartSerializer
from equipment.register.filters import ExchangerPartFilter


class CleaningSerializer(PartSerializer):
    class Meta:
        model = Cleaning
        fields = ["id", "exchanger", "tag", *services.FIELDS, "voided_because"]
        read_only_fields = ["voided_because"]


class CleaningFilter(ExchangerPartFilter):
    date = django_filters.DateFromToRangeFilter()


class CleaningApi(mixins.CreateModelMixin, SiteViewSet):
    """Posting the same exchanger, date and side again adds to that record rather than making another."""

    queryset = Cleaning.objects.select_related("exchanger")
    serializer_class = CleaningSerializer
    filterset_class = CleaningFilter

    def perform_create(self, serializer: Any) -> None:
        values = dict(serializer.validated_data)
        serializer.instance = services.log_cleaning(values.pop("exchanger"), values, by=self.user).cleaning

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"])
    def void(self, request: Request, pk: str) -> Response:
        cleaning = self.get_object()
        return self.respond_with(services.void_cleaning(cleaning, **self.validated(ReasonSerializer), by=self.user))


router.register("cleanings", CleaningApi)
