from typing import Any

from django.http import HttpResponse
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers as s
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from cmms.api.base import BINARY, UserViewSet, router
from scheduling.dashboard import views
from scheduling.dashboard.figures import DEFINITIONS, Dashboard
from scheduling.dashboard.forms import ScopeForm
from scheduling.dashboard.standings import Standing


def _counts() -> s.DictField:
    return s.DictField(child=s.IntegerField())


class HeatSerializer(s.Serializer):
    mwh = s.FloatField(allow_null=True)
    money = s.DictField(child=s.FloatField(), help_text="By currency.")
    co2_tonnes = s.FloatField(allow_null=True)
    is_partly_priced = s.BooleanField()


class WorkFiguresSerializer(s.Serializer):
    compliance = s.FloatField(allow_null=True)
    due = s.IntegerField()
    on_time = s.IntegerField()
    missed_dates = s.IntegerField()
    open = s.IntegerField(help_text="Overdue, or due within 90 days.")
    due_later = s.IntegerField()
    overdue = s.IntegerField()
    open_hours = s.FloatField()
    backlog_weeks = s.FloatField(allow_null=True)
    planned_share = s.FloatField(allow_null=True)
    done = s.IntegerField()
    corrective = s.IntegerField()
    cost = s.DictField(child=s.FloatField(), help_text="By currency.")


class UnitConditionSerializer(s.Serializer):
    site = s.CharField()
    unit = s.CharField()
    fouling = _counts()
    integrity = _counts()


class StandingSerializer(s.Serializer):
    exchanger = s.IntegerField(source="exchanger_id")
    tag = s.CharField()
    overdue_since = s.DateField(allow_null=True)
    life_years = s.FloatField(allow_null=True)

    def to_representation(self, instance: Standing) -> dict[str, Any]:
        """There are thousands, and field by field they would take longer than all the figures."""
        since = instance.overdue_since
        known = {"overdue_since": since and since.isoformat(), "life_years": instance.life_years}
        return {"exchanger": instance.exchanger_id, "tag": instance.tag, **known}


class DashboardSerializer(s.Serializer):
    start = s.DateField(source="scope.start")
    end = s.DateField(source="scope.end")
    units = UnitConditionSerializer(many=True)
    risks = s.DictField(child=_counts(), help_text="By likelihood, and then by consequence.")
    lost = HeatSerializer(source="energy.lost")
    regained = HeatSerializer(source="energy.regained")
    overdue_inspections = s.IntegerField()
    overdue = StandingSerializer(many=True)
    lives = StandingSerializer(many=True)
    work = WorkFiguresSerializer()
    mtbf_years = s.FloatField(source="reliability.mtbf_years", allow_null=True)
    definitions = s.SerializerMethodField()

    def get_definitions(self, dashboard: Dashboard) -> dict[str, str]:
        return DEFINITIONS


_SITE = OpenApiParameter("site", int)


class DashboardApi(UserViewSet):
    serializer_class = DashboardSerializer

    @extend_schema(parameters=[_SITE, OpenApiParameter("start", str), OpenApiParameter("end", str)])
    @action(detail=False)
    def figures(self, request: Request) -> Response:
        """Of the last twelve months, unless `start` and `end` name others, as 2026-06."""
        if not (form := ScopeForm(request.query_params, self.user)).is_valid():
            raise s.ValidationError(form.errors)
        return Response(DashboardSerializer(Dashboard(form.scope)).data)

    @extend_schema(parameters=[_SITE, OpenApiParameter("month", str, description="As 2026-06.")], responses=BINARY)
    @action(detail=False)
    def report(self, request: Request) -> HttpResponse:
        return views.report(request)  # type: ignore[arg-type]


router.register("dashboard", DashboardApi, basename="dashboard")
