from typing import Any

from rest_framework import serializers

from cmms.api.base import Serializer, StrictKeys
from equipment.engineering.fouling import daily
from equipment.engineering.fouling.flags import DESCRIPTIONS
from equipment.engineering.fouling.screening import CHANNELS
from equipment.fouling import status
from equipment.fouling.forms import SettingsForm
from equipment.fouling.models import Assessment, DailyValue, FoulingSettings, FoulingState
from equipment.fouling.readings import RESULTS
from equipment.register.api import PartSerializer


class ReadingSerializer(serializers.Serializer):
    """Describes a reading. Batches are checked by the table reader, as files are."""

    id = serializers.IntegerField(read_only=True)
    exchanger = serializers.IntegerField(read_only=True)
    tag = serializers.CharField()
    site = serializers.CharField(required=False, help_text="Needed only where two sites share the tag.")
    time = serializers.CharField(help_text="ISO 8601. Without an offset, it is the site's local time.")
    bad_value = serializers.BooleanField(read_only=True)
    flags = serializers.ListField(child=serializers.ChoiceField(list(DESCRIPTIONS)), read_only=True)

    def get_fields(self) -> dict[str, Any]:
        measured = {name: serializers.FloatField(required=False, allow_null=True) for name in CHANNELS}
        results = {name: serializers.FloatField(read_only=True, allow_null=True) for name in RESULTS if name != "flags"}
        return super().get_fields() | measured | results


class DailyValueSerializer(PartSerializer):
    class Meta:
        model = DailyValue
        fields = ["exchanger", "tag", "day", *daily.COLUMNS]


class AssessmentSerializer(PartSerializer):
    site = serializers.CharField(source="exchanger.site.name")
    state = serializers.ChoiceField(FoulingState.choices, source="current_state")
    reason = serializers.CharField(source="current_reason")
    detected_cleanings = serializers.ListField(child=serializers.DateField())

    class Meta:
        model = Assessment
        fields = ["exchanger", "tag", "site", "as_of", *status.FIELDS]


class CleanPeriodSerializer(StrictKeys):
    start = serializers.DateField()
    end = serializers.DateField()


class ConfirmationSerializer(StrictKeys):
    date = serializers.DateField(help_text="One of `detected_cleanings`.")


class DismissalSerializer(ConfirmationSerializer):
    reason = serializers.CharField()


class FoulingSettingsSerializer(Serializer):
    class Meta:
        model = FoulingSettings
        fields = ["site", *SettingsForm.Meta.fields]
