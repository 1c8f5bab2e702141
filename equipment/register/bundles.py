"""Changes to bundles, their layouts and their plugs."""

import math
from collections.abc import Collection, Mapping
from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.text import capfirst

from cmms import history
from cmms.accounts.models import User
from cmms.language import retell, say, say_count
from cmms.phrases import phrase
from cmms.text import name_key
from cmms.voiding import void
from equipment.engineering import tube_layout
from equipment.engineering.tube_layout import Address, Tube
from equipment.register import extensions
from equipment.register.models import Bundle, Exchanger, Plug
from equipment.register.permissions import EDIT_PARTS, JUDGE_INTEGRITY, RECORD_PLUGS
from equipment.register.plugs import TubeHistory, address_text
from equipment.register.services import locked, refuse_future

MOST_TUBES = 100_000


@transaction.atomic
def replace_bundle(exchanger: Exchanger, values: Mapping[str, Any], *, by: User) -> Bundle:
    """The new bundle has the old one's layout, and none of its plugs or results."""
    exchanger = locked(exchanger)
    EDIT_PARTS.require(by, exchanger.site)
    if values["installed_on"] > exchanger.site.today():
        raise ValidationError({"installed_on": say("That is in the future.")})
    old = TubeHistory(exchanger).bundle_on(values["installed_on"])
    if not values.get("material") and name_key(old.tube_material) != name_key(exchanger.datasheet.tube_material):
        refusal = say("The bundle that it replaces is of {material}, so name this one's.", material=old.material)
        raise ValidationError({"material": refusal})
    bundle = Bundle(exchanger=exchanger, layout=old.layout, layout_is_final=old.layout_is_final, **values)
    history.save(bundle, by, phrase("Recorded a new bundle"), on=exchanger)
    extensions.inputs_changed([exchanger], vouched=JUDGE_INTEGRITY.allows(by))
    return bundle


@transaction.atomic
def void_bundle(bundle: Bundle, reason: str, *, by: User) -> Bundle:
    """For a replacement that did not happen. Its tests and plugs go back to the bundle before."""
    exchanger = locked(bundle.exchanger)
    EDIT_PARTS.require(by, exchanger.site)
    if bundle.installed_on is None:
        raise ValidationError(say("Only a replacement can be voided."))
    void(bundle, reason, by, phrase("Voided the new bundle of {day}", day=bundle.installed_on), on=exchanger)
    earlier = TubeHistory(exchanger).bundle_on(bundle.installed_on)
    if missing := bundle.tubes.keys() - earlier.tubes.keys():
        _store_layout(
            earlier, tube_layout.with_tubes(list(earlier.tubes.values()), missing), by, phrase("Restored tubes")
        )
    extensions.inputs_changed([exchanger], vouched=JUDGE_INTEGRITY.allows(by))
    return bundle


def outside_of(bundle: Bundle, addresses: Collection[Address]) -> dict[Address, str]:
    """Why each of these that cannot be one of the bundle's tubes cannot. They are judged in order."""
    total, known = bundle.known_total, len(bundle.tubes)
    # A round bundle has about √N rows. This allows for staggered rows, and for gaps in their numbers.
    most_rows = min(total, math.ceil(3 * math.sqrt(total)) + 5) if total else 2000
    refused = {}
    for address in dict.fromkeys(addresses):
        if address in bundle.tubes:
            continue
        if bundle.layout_is_final or address[0] > most_rows or address[1] > (total or MOST_TUBES) or min(address) < 1:
            refused[address] = phrase("tube {tube} is outside the bundle", tube=address_text([address]))
        elif (known := known + 1) > (total or MOST_TUBES):
            refused[address] = phrase(
                "tube {tube} is outside the bundle, which has {total} tubes", tube=address_text([address]), total=total
            )
    return refused


def take_in(bundle: Bundle, addresses: Collection[Address], passes: Mapping[Address, int], *, by: User) -> None:
    """Add tubes to a layout that is still growing, and set the passes that a file gives."""
    if refused := outside_of(bundle, addresses):
        raise ValidationError({"tubes": f"{capfirst(retell(next(iter(refused.values()))))}."})
    if set(addresses) <= bundle.tubes.keys():
        tubes = [tube._replace(tube_pass=passes.get(address, tube.tube_pass)) for address, tube in bundle.tubes.items()]
    else:
        tubes = tube_layout.from_addresses(
            [*bundle.tubes, *addresses], bundle.exchanger.datasheet.tube_passes or 1, passes
        )
    if tubes != list(bundle.tubes.values()):
        _store_layout(bundle, tubes, by, phrase("Took the tube layout from the tubes that were named"))


@transaction.atomic
def generate_layout(exchanger: Exchanger, *, by: User) -> Bundle:
    bundle = _current_for_editing(exchanger, by)
    sheet = bundle.exchanger.datasheet
    if not sheet.tube_count or not sheet.total_tubes or sheet.total_tubes > MOST_TUBES:
        raise ValidationError(say("Enter the number of tubes on the datasheet first, under Geometry."))
    shells = sheet.total_tubes // sheet.tube_count
    tubes = tube_layout.generate(sheet.tube_count, sheet.tube_layout or 30, sheet.tube_passes or 1, shells)
    return _finalise(bundle, tubes, by, phrase("Generated the tube layout from the datasheet"))


@transaction.atomic
def correct_layout(
    exchanger: Exchanger,
    *,
    add: Collection[Address] = (),
    remove: Collection[Address] = (),
    passes: Mapping[Address, int] | None = None,
    by: User,
) -> Bundle:
    """Real tubesheets have lanes, tie rods and missing tubes."""
    bundle, passes = _current_for_editing(exchanger, by), passes or {}
    if unknown := {*remove, *passes} - bundle.tubes.keys():
        raise ValidationError({"tubes": say("The layout has no tube {tubes}.", tubes=address_text(unknown))})
    if len(add) > 1000:
        raise ValidationError({"tubes": say("Add at most 1,000 tubes at a time.")})
    kept = [
        tube._replace(tube_pass=passes.get(at, tube.tube_pass)) for at, tube in bundle.tubes.items() if at not in remove
    ]
    done = [phrase("Added {tubes}", tubes=address_text(add))] * bool(add)
    done += [phrase("Removed {tubes}", tubes=address_text(remove))] * bool(remove)
    done += [phrase("Set the pass of {tubes}", tubes=address_text(passes))] * bool(passes)
    summary = phrase("Corrected the tube layout: {changes}", changes="; ".join(done))
    # The layout of a sample stays open to the rest of the bundle.
    is_whole = bundle.layout_is_final or len(kept) + len(remove) >= (bundle.known_total or math.inf)
    return _finalise(bundle, tube_layout.with_tubes(kept, add), by, summary, is_whole)


def _current_for_editing(exchanger: Exchanger, by: User) -> Bundle:
    exchanger = locked(exchanger)
    EDIT_PARTS.require(by, exchanger.site)
    return TubeHistory(exchanger).bundle_on(exchanger.site.today())


def _finalise(bundle: Bundle, tubes: list[Tube], by: User, summary: str, is_final: bool = True) -> Bundle:
    exchanger, since = bundle.exchanger, bundle.installed_on or date.min
    in_use = set(TubeHistory(exchanger).plugged_on(date.max))
    in_use.update(*(source(exchanger, since) for source in extensions.tube_users))
    if lost := sorted(in_use - {tube.address for tube in tubes}):
        raise ValidationError(
            say_count(
                "That would leave out {count:,} tube with results or plugs, such as {examples}.",
                "That would leave out {count:,} tubes with results or plugs, such as {examples}.",
                len(lost),
                examples=address_text(lost[:3]),
            )
        )
    if not tubes:
        raise ValidationError(say("A bundle needs at least one tube."))
    bundle.layout_is_final = is_final
    _store_layout(bundle, tubes, by, summary)
    extensions.inputs_changed([exchanger])
    return bundle


def _store_layout(bundle: Bundle, tubes: list[Tube], by: User, summary: str) -> None:
    change = {"tubes": (len(bundle.layout) or None, len(tubes))}
    bundle.layout = [list(tube) for tube in tubes]
    bundle.__dict__.pop("tubes", None)
    bundle.save()
    history.record(bundle.exchanger, by, summary, change, of=Bundle)


@transaction.atomic
def record_plugs(exchanger: Exchanger, tubes: Collection[Address], day: date, *, by: User) -> int:
    """How many were not plugged already."""
    exchanger = locked(exchanger)
    RECORD_PLUGS.require(by, exchanger.site)
    refuse_future(exchanger, day)
    past = TubeHistory(exchanger)
    take_in(past.bundle_on(day), tubes, {}, by=by)
    new = set(tubes) - past.plugged_on(day).keys()
    if new:
        Plug.objects.bulk_create(Plug(exchanger=exchanger, row=row, tube=tube, date=day) for row, tube in new)
        summary = (
            phrase("Plugged 1 tube on {day}", day=day)
            if len(new) == 1
            else phrase("Plugged {count:,} tubes on {day}", count=len(new), day=day)
        )
        history.record(exchanger, by, summary, {"tubes": (None, address_text(new))})
        extensions.inputs_changed([exchanger], vouched=True)  # a plug is the repair that the alarm asks for
    return len(new)


@transaction.atomic
def withdraw_plugs(exchanger: Exchanger, tubes: Collection[Address], *, by: User, day: date | None = None) -> None:
    """For plugs in the present bundle, or only those of that `day`, recorded by mistake. The history keeps them."""
    exchanger = locked(exchanger)
    RECORD_PLUGS.require(by, exchanger.site)
    since = TubeHistory(exchanger).bundle_on(date.max).installed_on or date.min
    recorded = exchanger.plugs.filter(date__gte=since, reported=False)
    plugs = [plug for plug in recorded if (plug.row, plug.tube) in tubes and day in (None, plug.date)]
    if others := set(tubes) - {(plug.row, plug.tube) for plug in plugs}:
        cause = say(
            "No plug was recorded in {tubes}. If a test reported one, correct that record.", tubes=address_text(others)
        )
        raise ValidationError({"tubes": cause})
    was = {"date " + phrase("of {row:d}-{tube:d}", row=plug.row, tube=plug.tube): (plug.date, None) for plug in plugs}
    summary = phrase("Withdrew 1 plug") if len(plugs) == 1 else phrase("Withdrew {count:,} plugs", count=len(plugs))
    history.record(exchanger, by, summary, was, of=Plug)
    exchanger.plugs.filter(pk__in=[plug.pk for plug in plugs]).delete()
    extensions.inputs_changed([exchanger], vouched=JUDGE_INTEGRITY.allows(by))


def set_reported_plugs(exchanger: Exchanger, found: set[tuple[int, int, date]]) -> bool:
    """Keep the plugs that tests found in step with those tests. True if any changed."""
    reported = exchanger.plugs.filter(reported=True)
    if set(reported.values_list("row", "tube", "date")) == found:
        return False
    reported.delete()
    Plug.objects.bulk_create(Plug(exchanger=exchanger, row=r, tube=t, date=day, reported=True) for r, t, day in found)
    return True
