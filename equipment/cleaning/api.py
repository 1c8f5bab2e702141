from dataclasses import asdict
from typing import Any

import django_filters
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from cmms.accounts.models import Site
from cmms.api.base import Serializer, SiteViewSet, StrictKeys, UserViewSet, VoidMixin, router
from equipment.cleaning import samples, services, shipped
from equipment.cleaning.advisor import Advice
from equipment.cleaning.matrix import edit_matrix, solvents_at
from equipment.cleaning.models import Cleaning, DepositSample, MatrixEdit
from equipment.cleaning.results import by_method, like_services
from equipment.register.api import PartSerializer
from equipment.register.filters import ExchangerPartFilter
from equipment.register.models import Datasheet, Exchanger


class CleaningSerializer(PartSerializer):
    class Meta:
        model = Cleaning
        fields = ["id", "exchanger", "tag", *services.FIELDS, "done_despite", "voided_because"]
        read_only_fields = ["done_despite", "voided_because"]


class CleaningFilter(ExchangerPartFilter):
    date = django_filters.DateFromToRangeFilter()


class CleaningApi(mixins.CreateModelMixin, VoidMixin, SiteViewSet):
    """Posting the same exchanger, date and side again adds to that record rather than making another."""

    queryset = Cleaning.objects.select_related("exchanger")
    serializer_class = CleaningSerializer
    filterset_class = CleaningFilter
    void_service = staticmethod(services.void_cleaning)

    def perform_create(self, serializer: Any) -> None:
        values = dict(serializer.validated_data)
        serializer.instance = services.log_cleaning(values.pop("exchanger"), values, by=self.user).cleaning


class SampleSerializer(PartSerializer):
    deposits = serializers.ListField(child=serializers.CharField(), read_only=True)

    class Meta:
        model = DepositSample
        fields = ["id", "exchanger", "tag", *samples.FIELDS, "deposits", "voided_because"]
        read_only_fields = ["voided_because"]


class SampleApi(mixins.CreateModelMixin, VoidMixin, SiteViewSet):
    queryset = DepositSample.objects.select_related("exchanger")
    serializer_class = SampleSerializer
    filterset_class = CleaningFilter
    void_service = staticmethod(samples.void_sample)

    def perform_create(self, serializer: Any) -> None:
        values = dict(serializer.validated_data)
        serializer.instance, _ = samples.record_sample(values.pop("exchanger"), values, by=self.user)


class AdviceQuerySerializer(StrictKeys):
    side = serializers.ChoiceField(Datasheet.Side.choices, default="tube")
    deposit = serializers.ListField(child=serializers.ChoiceField(shipped.deposits()), default=list)


class AdviceApi(UserViewSet):
    """By the exchanger's id."""

    queryset = Exchanger.objects.with_details()

    @extend_schema(parameters=[AdviceQuerySerializer], responses=OpenApiTypes.OBJECT)
    def retrieve(self, request: Request, pk: str) -> Response:
        """As `hxcmms advise --json` gives it. Without a deposit or a sample, only the materials are judged."""
        exchanger, query = self.get_object(), AdviceQuerySerializer(data=request.query_params)
        query.is_valid(raise_exception=True)
        return Response(Advice(exchanger, query.validated_data["side"], query.validated_data["deposit"]).as_json())

    @extend_schema(responses=OpenApiTypes.OBJECT)
    @action(detail=True)
    def results(self, request: Request, pk: str) -> Response:
        """By method: the shares recovered, and the days that each run lasted or has lasted so far."""
        exchanger = self.get_object()
        groups = {"own": [exchanger], "like_services": like_services(exchanger, self.user)}
        return Response(
            {
                name: {method: asdict(each) for method, each in by_method(group).items()}
                for name, group in groups.items()
            }
        )


class MatrixEditSerializer(Serializer):
    class Meta:
        model = MatrixEdit
        fields = ["solvent", "subject", "value", "reason"]


class MatrixApi(UserViewSet):
    """By the site's id."""

    queryset = Site.objects.all()
    serializer_class = MatrixEditSerializer

    @extend_schema(responses=OpenApiTypes.OBJECT)
    def retrieve(self, request: Request, pk: str) -> Response:
        """Each solvent's marks, with the site's edits in place."""
        solvents = solvents_at(self.get_object()).values()
        marks = [{"solvent": each.slug, "removal": each.removal, "limits": each.limits} for each in solvents]
        return Response({"standing": shipped.STANDING, "solvents": marks})

    @action(detail=True, methods=["post"])
    def edit(self, request: Request, pk: str) -> Response:
        site = self.get_object()
        return Response(
            MatrixEditSerializer(edit_matrix(site, **self.validated(MatrixEditSerializer), by=self.user)).data
        )


router.register("cleanings", CleaningApi)
router.register("deposit-samples", SampleApi)
router.register("cleaning-advice", AdviceApi, basename="cleaning-advice")
router.register("solvents", MatrixApi, basename="solvents")
