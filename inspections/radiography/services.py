from collections.abc import Mapping
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction

from cmms import history
from cmms.accounts.models import User
from cmms.attachments.services import store
from cmms.language import say
from cmms.phrases import phrase
from cmms.text import name_key
from equipment.register.models import Exchanger
from equipment.register.permissions import EDIT_PARTS
from equipment.register.services import locked, refuse_future, without_rounding_noise
from inspections.radiography.images import decode
from inspections.radiography.models import Radiograph, Repair, Shot, Weld
from inspections.records.concerns import results_changed
from inspections.records.permissions import JUDGE_INTEGRITY, RECORD_INSPECTIONS
from inspections.records.services import save_part


@transaction.atomic
def save_weld(exchanger: Exchanger, weld: Weld | None, values: Mapping[str, Any], *, by: User) -> Weld:
    exchanger = locked(exchanger)
    EDIT_PARTS.require(by, exchanger.site)
    weld = exchanger.welds.get(pk=weld.pk) if weld else Weld(exchanger=exchanger)
    judged_by = weld.thickness, weld.extent
    history.assign(weld, without_rounding_noise(weld, values))
    if (
        weld.pk
        and judged_by != (weld.thickness, weld.extent)
        and weld.shots.filter(inspection__status__in=["submitted", "approved"], inspection__is_superseded=False)
    ):
        raise ValidationError(
            say("Submitted shots were judged by this thickness and these rules. Return or void them first.")
        )
    summary = (
        phrase("Changed the weld {weld!s}", weld=weld) if weld.pk else phrase("Added the weld {weld!s}", weld=weld)
    )
    if history.save(weld, by, summary, on=exchanger):
        results_changed(exchanger)
    return weld


@transaction.atomic
def record_repair(weld: Weld, values: Mapping[str, Any], *, by: User) -> Repair:
    exchanger = locked(weld.exchanger)
    EDIT_PARTS.require(by, exchanger.site)
    repair = Repair(weld=weld, **values)
    refuse_future(exchanger, repair.date)
    if name_key(repair.position) not in map(name_key, weld.shots.values_list("position", flat=True)):
        raise ValidationError({"position": say("{weld} has no shot at that position.", weld=weld)})
    summary = phrase("Recorded a repair of {weld!s} at {position!s}", weld=weld, position=repair.position)
    history.save(repair, by, summary, on=exchanger)
    results_changed(exchanger, vouched=JUDGE_INTEGRITY.allows(by))
    return repair


def add_radiograph(shot: Shot, name: str, content: bytes, *, by: User) -> Radiograph:
    RECORD_INSPECTIONS.require(by, shot.inspection.exchanger.site)
    decode(content, f"“{name}”")
    with transaction.atomic():
        return save_part(shot.inspection, Radiograph(shot=shot), {"attachment": store(name, content, by=by)}, by=by)
