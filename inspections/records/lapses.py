"""Results from a lapsed instrument or inspector may hide damage, so they cannot make an exchanger plainly ok."""

from collections.abc import Iterator
from datetime import date

from dateutil.relativedelta import relativedelta

from cmms.language import in_english
from cmms.phrases import phrase
from equipment.register.models import Exchanger
from inspections.records.models import Concern, Inspection, InspectionSettings
from inspections.records.models.concerns import LAPSE, Subjects, subject


def lapses_of(record: Inspection, settings: InspectionSettings) -> list[str]:
    """As phrases. A date that is not recorded is no lapse."""
    found = []
    if (expiry := record.certification_expires) and expiry < record.date:
        found.append(phrase("The inspector's certification had lapsed on {day}.", day=expiry))
    if record.calibrated_on:
        expiry = record.calibrated_on + relativedelta(months=settings.calibration_months)
        found += [phrase("The instrument's calibration had lapsed on {day}.", day=expiry)] * (expiry < record.date)
    return found


def relied_on(exchanger: Exchanger, day: date = date.max) -> Iterator[tuple[Inspection, str]]:
    """Each lapsed record that is neither accepted nor replaced, with what is to be said of it."""
    records = list(exchanger.inspections.counting(day))
    if not any(each.calibrated_on or each.certification_expires for each in records):
        return
    settings = InspectionSettings.of(exchanger.site)
    lapses = {each: lapses_of(each, settings) for each in records}
    acceptances = exchanger.referrals.filter(topic=LAPSE, confirmed_on__lte=day)
    for record in (each for each in records if lapses[each]):
        message = " ".join([*lapses[record], _remedy(record)])
        # An acceptance goes with the dates and the places that were accepted.
        if not any(places_of(record).keys() <= each.subjects.keys() for each in acceptances.filter(message=message)):
            later = [each for each in records if each.date >= record.date and each.serial != record.serial]
            left = _examined(record, day)
            for sound in (each for each in later if left and not lapses[each]):
                left -= _examined(sound, day)
            if left:
                yield record, message


@in_english()
def _remedy(record: Inspection) -> str:
    words = phrase("Repeat {record!s} of {day}, or have an inspector accept its results.")
    return words.format(record=record.number.partition(" ")[0], day=record.date)


def places_of(record: Inspection) -> Subjects:
    return dict.fromkeys(map(str, _examined(record, record.date)), "")


def _examined(record: Inspection, day: date) -> set[object]:
    return {(results.key, place) for results in record.kind.results for place in results.places(record, day)}


def concerns(exchanger: Exchanger, day: date) -> Iterator[Concern]:
    # A record and its correction may both count, and say the same.
    for message, record in {message: record for record, message in relied_on(exchanger, day)}.items():
        yield Concern(
            topic=LAPSE,
            level=Concern.Level.WARNING,
            message=message,
            provisional=record.is_provisional,
            url=record.lazy_url,
            subjects=subject("lapse", record.serial, message),
        )
