from typing import Any
from zoneinfo import available_timezones

from django import forms
from django.contrib.auth import password_validation

from cmms.accounts.models import ApiToken, Site, User, default_time_zone
from cmms.pages.forms import RecordForm


class SiteForm(RecordForm):
    time_zone = forms.ChoiceField(
        choices=lambda: [(name, name) for name in sorted(available_timezones() | {"UTC"})],
        initial=default_time_zone,
        help_text=Site._meta.get_field("time_zone").help_text,
    )

    class Meta:
        model = Site
        fields = [
            "name",
            "time_zone",
            "atmospheric_pressure",
            "currency",
            "energy_price_per_mwh",
            "heater_efficiency",
            "co2_kg_per_mwh",
        ]


class ProfileForm(RecordForm):
    class Meta:
        model = User
        fields = ["name", "email", "units"]


class TokenForm(RecordForm):
    class Meta:
        model = ApiToken
        fields = ["name"]
        labels = {"name": "What the token is for"}


class UserForm(RecordForm):
    password = forms.CharField(strip=False, widget=forms.PasswordInput({"autocomplete": "new-password"}))

    class Meta:
        model = User
        fields = ["username", "name", "email", "role", "units", "sites", "all_sites", "is_active"]
        widgets = {"sites": forms.CheckboxSelectMultiple}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.limit_choices("sites", Site.objects.visible_to(self.user))
        if not self.user.all_sites:
            del self.fields["all_sites"]
        if self.instance.pk:
            self.fields["password"].required = False
            self.fields["password"].help_text = "Leave empty to keep the present one."

    def clean_password(self) -> str:
        password: str = self.cleaned_data["password"]
        if password:
            password_validation.validate_password(password, User(username=self.cleaned_data.get("username", "")))
        return password
