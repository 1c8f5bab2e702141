"""Changes to an exchanger's pressure parts."""

from collections.abc import Mapping
from copy import copy
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction

from cmms import history
from cmms.accounts.models import User
from cmms.language import say
from cmms.phrases import phrase
from cmms.voiding import void
from equipment.register import rerating
from equipment.register.extensions import design_changed, inputs_changed
from equipment.register.models import Component, Exchanger, Replacement
from equipment.register.permissions import EDIT_PARTS
from equipment.register.services import locked, refuse_future, without_rounding_noise

FIELDS = [field.name for field in Component._meta.fields if field.name not in ("id", "exchanger")]


@transaction.atomic
def save_component(
    exchanger: Exchanger, component: Component | None, values: Mapping[str, Any], *, by: User, is_first: bool = False
) -> Component:
    """Add a component, or change one. `is_first` says that these are its first design data, and so no edit."""
    exchanger = locked(exchanger)
    EDIT_PARTS.require(by, exchanger.site)
    component = exchanger.components.get(pk=component.pk) if component else Component(exchanger=exchanger)
    before = copy(component)
    history.assign(component, without_rounding_noise(component, values))
    if component.installed_on and component.installed_on > exchanger.site.today():
        raise ValidationError({"installed_on": say("That is in the future.")})
    summary = (
        phrase("Changed the component {name!s}", name=component)
        if component.pk
        else phrase("Added the component {name!s}", name=component)
    )
    if history.save(component, by, summary, on=exchanger):
        if not is_first:
            rerating.note_edit(before, component)
        inputs_changed([exchanger], thermal=False, vouched=is_first)
    return component


@transaction.atomic
def replace_component(component: Component, values: Mapping[str, Any], *, by: User) -> Replacement:
    """Start a new baseline for every point on the component."""
    exchanger = locked(component.exchanger)
    EDIT_PARTS.require(by, exchanger.site)
    replacement = Replacement(component=component, **values)
    refuse_future(exchanger, replacement.date)
    history.save(replacement, by, phrase("Recorded the replacement of {name!s}", name=component), on=exchanger)
    design_changed(exchanger, thermal=False)
    return replacement


@transaction.atomic
def void_replacement(replacement: Replacement, reason: str, *, by: User) -> Replacement:
    exchanger = locked(replacement.component.exchanger)
    EDIT_PARTS.require(by, exchanger.site)
    void(
        replacement, reason, by, phrase("Voided the replacement of {name!s}", name=replacement.component), on=exchanger
    )
    design_changed(exchanger, thermal=False)
    return replacement
