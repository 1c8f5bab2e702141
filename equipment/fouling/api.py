from dataclasses import asdict
from itertools import groupby
from typing import Any

from django.db.models import F, QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, parsers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from cmms.accounts.models import Site
from cmms.api.base import IdsFirstMixin, ReasonSerializer, SiteViewSet, UserViewSet, router
from cmms.phrases import phrase
from cmms.tables.api import OutcomeSerializer
from cmms.tables.grid import grid_of_records
from cmms.tables.kinds import Options
from cmms.tables.services import import_grids
from cmms.tables.writer import records_of
from equipment.fouling import readings, serializers, services
from equipment.fouling.assessments import current_assessment
from equipment.fouling.filters import AssessmentFilter, DailyValueFilter, ReadingFilter
from equipment.fouling.models import Assessment, DailyValue, FoulingSettings, Reading
from equipment.fouling.transfer import READINGS, as_exported
from equipment.register.models import Exchanger


class ReadingApi(mixins.ListModelMixin, UserViewSet):
    queryset = Reading.objects.order_by("exchanger_id", "time")
    serializer_class = serializers.ReadingSerializer
    filterset_class = ReadingFilter
    parser_classes = [parsers.JSONParser]

    def list(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        """The stored values of each reading, with its duty, U, Rf and flags."""
        page: Any = self.paginate_queryset(
            self.filter_queryset(self.get_queryset()).values_list("exchanger_id", "time")
        )
        exchangers, records = Exchanger.objects.with_details().in_bulk({pk for pk, _ in page}), []
        for pk, group in groupby(page, key=lambda row: row[0]):
            times = [time for _, time in group]
            frame = readings.with_results(exchangers[pk], (times[0], times[-1]))
            records += records_of(as_exported(exchangers[pk], frame).assign(exchanger=pk))
        return self.get_paginated_response(self.get_serializer(records, many=True).data)

    @extend_schema(request=serializers.ReadingSerializer(many=True), responses={200: OutcomeSerializer})
    def create(self, request: Request) -> Response:
        """Store a list of readings: all of them, or none. Sending the same ones again changes nothing.

        Values are in SI units, or in the unit that follows the key: `"hot_in [degC]": 150`.
        """
        grid = grid_of_records(request.data)
        return Response(asdict(import_grids(READINGS, phrase("the API"), [grid], Options(), by=self.user)))

    @extend_schema(request=ReasonSerializer, responses={204: None})
    @action(detail=True, methods=["post"])
    def withdraw(self, request: Request, pk: str) -> Response:
        readings.withdraw_reading(self.get_object(), **self.validated(ReasonSerializer), by=self.user)
        return Response(status=204)


class DailyValueApi(mixins.ListModelMixin, UserViewSet):
    queryset = DailyValue.objects.select_related("exchanger").order_by("exchanger_id", "day")
    serializer_class = serializers.DailyValueSerializer
    filterset_class = DailyValueFilter


class AssessmentApi(IdsFirstMixin, SiteViewSet):
    """Each exchanger's fouling state, under the exchanger's id."""

    queryset = Assessment.objects.select_related("exchanger__site").defer("calibration", "details")
    serializer_class = serializers.AssessmentSerializer
    filterset_class = AssessmentFilter
    lookup_url_kwarg = "pk"

    def get_queryset(self) -> QuerySet[Any]:
        assessments: Any = super().get_queryset()
        return (
            assessments
            if getattr(self, "swagger_fake_view", False)
            else assessments.with_current_state().annotate(unlogged=F("details__unlogged")).most_urgent_first()
        )

    def retrieve(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        return self._current(self.get_object().exchanger)

    def _current(self, exchanger: Exchanger) -> Response:
        return Response(self.get_serializer(current_assessment(exchanger)).data)

    @extend_schema(request=serializers.CleanPeriodSerializer)
    @action(detail=True, methods=["put", "delete"], url_path="clean-period")
    def clean_period(self, request: Request, pk: str) -> Response:
        """Learn clean U from these days, or stop doing so."""
        exchanger = self.get_object().exchanger
        if request.method == "DELETE":
            services.clear_clean_period(exchanger, by=self.user)
            return Response(status=204)
        services.mark_clean_period(exchanger, **self.validated(serializers.CleanPeriodSerializer), by=self.user)
        return self._current(exchanger)

    @extend_schema(request=serializers.ConfirmationSerializer)
    @action(detail=True, methods=["post"], url_path="confirm-cleaning")
    def confirm_cleaning(self, request: Request, pk: str) -> Response:
        exchanger, values = self.get_object().exchanger, self.validated(serializers.ConfirmationSerializer)
        services.confirm_detected_cleaning(exchanger, values["date"], by=self.user)
        return self._current(exchanger)

    @extend_schema(request=serializers.DismissalSerializer)
    @action(detail=True, methods=["post"], url_path="dismiss-cleaning")
    def dismiss_cleaning(self, request: Request, pk: str) -> Response:
        exchanger, values = self.get_object().exchanger, self.validated(serializers.DismissalSerializer)
        services.dismiss_detected_cleaning(exchanger, values["date"], values["reason"], by=self.user)
        return self._current(exchanger)


class FoulingSettingsApi(UserViewSet):
    """A site's thresholds, under the site's id."""

    queryset = Site.objects.all()
    serializer_class = serializers.FoulingSettingsSerializer

    def retrieve(self, request: Request, pk: str) -> Response:
        return Response(self.get_serializer(FoulingSettings.of(self.get_object())).data)

    def partial_update(self, request: Request, pk: str) -> Response:
        site, values = self.get_object(), self.validated(self.serializer_class, partial=True)
        return Response(self.get_serializer(services.update_settings(site, values, by=self.user)).data)


router.register("readings", ReadingApi)
router.register("daily-values", DailyValueApi)
router.register("assessments", AssessmentApi)
router.register("fouling-settings", FoulingSettingsApi, basename="fouling-settings")
