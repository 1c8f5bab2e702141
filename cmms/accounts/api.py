from typing import Any

from rest_framework import mixins

from cmms.accounts import services
from cmms.accounts.forms import SiteForm
from cmms.accounts.models import Site
from cmms.api.base import HistoryMixin, Serializer, SiteViewSet, UpdateMixin, router


class SiteSerializer(Serializer):
    class Meta:
        model = Site
        fields = ["id", *SiteForm.Meta.fields]


class SiteApi(mixins.CreateModelMixin, UpdateMixin, HistoryMixin, SiteViewSet):
    queryset = Site.objects.all()
    serializer_class = SiteSerializer
    filterset_fields = ["name"]

    def perform_create(self, serializer: Any) -> None:
        serializer.instance = services.create_site(serializer.validated_data, by=self.user)

    def apply_update(self, instance: Site, values: dict[str, Any]) -> Site:
        return services.update_site(instance, values, by=self.user)


router.register("sites", SiteApi)
