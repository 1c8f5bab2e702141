from typing import Any, cast

from django.db import transaction
from django.db.models import Model, QuerySet
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, routers, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from cmms import history
from cmms.accounts.models import User
from cmms.api.parsing import JSONParser
from cmms.api.stale import RefusesStaleEdits
from cmms.paging import with_ids
from cmms.voiding import VoidService

BINARY = {(200, "application/octet-stream"): OpenApiTypes.BINARY}

router = routers.DefaultRouter()
router.include_format_suffixes = False


class VisibleRelation(serializers.PrimaryKeyRelatedField):
    """An id in a request can only name a record at one of the user's sites."""

    def get_queryset(self) -> Any:
        return cast(Any, super().get_queryset()).visible_to(self.context["request"].user)


class StrictKeys(serializers.Serializer):
    """A misspelt key is refused. Ignoring it would report success for a value that was not stored."""

    def to_internal_value(self, data: Any) -> Any:
        unknown = set(data) - set(self.fields) - {"csrfmiddlewaretoken"} if hasattr(data, "keys") else set()
        if unknown:
            raise serializers.ValidationError({key: ["Unknown field."] for key in sorted(unknown)})
        return super().to_internal_value(data)


class Serializer(StrictKeys, serializers.ModelSerializer):
    serializer_related_field = VisibleRelation

    def get_validators(self) -> list[Any]:
        return []  # the services check uniqueness, with better messages

    def get_uniqueness_extra_kwargs(self, field_names: Any, declared_fields: Any, extra_kwargs: Any) -> Any:
        return extra_kwargs, {}  # without the `required` that a unique constraint would add


class ReasonSerializer(StrictKeys):
    reason = serializers.CharField()


class UserViewSet(RefusesStaleEdits):
    lookup_value_regex = r"\d+"

    @property
    def user(self) -> User:
        return cast(User, self.request.user)

    def get_parsers(self) -> list[Any]:
        """Here rather than in the settings, so that it holds for a view that names its own parsers too."""
        return [JSONParser() if each.media_type == JSONParser.media_type else each for each in super().get_parsers()]

    def get_queryset(self) -> QuerySet[Any]:
        queryset = cast(Any, super().get_queryset())
        return queryset.none() if getattr(self, "swagger_fake_view", False) else queryset.visible_to(self.user)

    def validated(self, serializer_class: type[serializers.Serializer], partial: bool = False) -> dict[str, Any]:
        serializer = serializer_class(data=self.request.data, partial=partial, context=self.get_serializer_context())
        serializer.is_valid(raise_exception=True)
        return dict(serializer.validated_data)

    def respond_with(self, instance: Model, status: int = 200) -> Response:
        return Response(self.get_serializer(self.get_queryset().get(pk=instance.pk)).data, status)


class SiteViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, UserViewSet):
    """Lists and shows the records at the user's sites."""


class IdsFirstMixin(UserViewSet):
    def paginate_queryset(self, queryset: Any) -> Any:
        """For long lists of wide records: sorts their ids alone, and reads the rest for one page only."""
        page: Any = super().paginate_queryset(queryset.prefetch_related(None).values_list("pk", flat=True))
        return with_ids(queryset, page)


class UpdateMixin(UserViewSet):
    fixed_fields: tuple[str, ...] = ()  # set when the record is made, and never after

    def partial_update(self, request: Request, pk: str) -> Response:
        instance = self.get_object()
        values = self.validated(cast(Any, self.get_serializer_class()), partial=True)
        for name in self.fixed_fields:
            if name in values and values.pop(name) != getattr(instance, name, None):
                raise serializers.ValidationError({name: ["This cannot be changed."]})
        with transaction.atomic():
            instance = self.apply_update(instance, values)
        return self.respond_with(instance)

    def apply_update(self, instance: Any, values: dict[str, Any]) -> Model:
        raise NotImplementedError


class VoidMixin(UserViewSet):
    void_service: VoidService

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"])
    def void(self, request: Request, pk: str) -> Response:
        record = self.get_object()
        return self.respond_with(self.void_service(record, **self.validated(ReasonSerializer), by=self.user))


class ChangeSerializer(serializers.Serializer):
    time = serializers.DateTimeField(source="timestamp")
    user = serializers.CharField(source="actor.username")
    summary = serializers.CharField(source="changes_text")
    changes = serializers.DictField(child=serializers.ListField(), help_text="Each field's value before and after.")


class HistoryMixin(UserViewSet):
    @extend_schema(responses=ChangeSerializer(many=True), filters=False)
    @action(detail=True)
    def history(self, request: Request, pk: str) -> Response:
        """Every change to this record, newest first."""
        page = self.paginate_queryset(history.entries_of(self.get_object()))
        return self.get_paginated_response(ChangeSerializer(page, many=True).data)
