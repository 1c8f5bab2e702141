"""The demo's sites, and one account for each role."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from typing import Any

from django.db import models, transaction
from django.db.models.signals import post_save
from django.utils import timezone

from cmms.accounts.models import Role, User
from cmms.accounts.services import create_site

REFINERY, CHEMICALS = "North refinery (simulated)", "Coast chemicals (simulated)"
APPROVER = "approver"  # a second inspector, since nobody approves their own record
ACCOUNTS = {role.value: role for role in Role} | {APPROVER: Role.INSPECTOR}


def build() -> None:
    with backdated(days=741):
        _add_sites_and_staff()


def _add_sites_and_staff() -> None:
    by = User.objects.command_line()
    # 202 kg of CO₂ for each MWh is natural gas.
    refinery = create_site({"name": REFINERY, "energy_price_per_mwh": 24.0, "co2_kg_per_mwh": 202.0}, by=by)
    create_site({"name": CHEMICALS, "energy_price_per_mwh": 31.0, "co2_kg_per_mwh": 202.0}, by=by)
    for name, role in ACCOUNTS.items():
        # The technician works at one site, to show what that is like.
        user = User(username=name, name=f"Demo {name}", role=role, all_sites=role != Role.TECHNICIAN)
        user.set_unusable_password()
        user.save()
        if not user.all_sites:
            user.sites.add(refinery)


@contextmanager
def backdated(days: float) -> Iterator[None]:
    """Move the time stamps of all that the block records into the past, so that the plant looks lived in."""
    changed = set[type[models.Model]]()

    def note(sender: type[models.Model], **signal: Any) -> None:
        changed.add(sender)

    # The demo is on SQLite, where nobody else can write until this transaction ends.
    with transaction.atomic():
        began = timezone.now()
        post_save.connect(note)
        yield
        post_save.disconnect(note)
        for model in changed:
            for field in model._meta.concrete_fields:
                if isinstance(field, models.DateTimeField):
                    recent = model._default_manager.filter(**{f"{field.name}__range": (began, timezone.now())})
                    recent.update(**{field.name: models.F(field.name) - timedelta(days=days)})


def account(name: str) -> User:
    return User.objects.get(username=name)
