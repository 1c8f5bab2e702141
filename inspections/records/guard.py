"""Nobody but an inspector ends an alarm: one that ends on another's word is referred to an inspector."""

from collections.abc import Iterable
from datetime import date, timedelta

from django.utils import timezone

from cmms import history
from cmms.accounts.models import User
from cmms.phrases import phrase
from cmms.tables import journal
from equipment.register import rerating
from equipment.register.models import Exchanger
from inspections.records.models import Concern, Inspection, Referral, Status
from inspections.records.models.concerns import ENDED, Subjects, subject

_FIRST_LOAD = timedelta(days=1)


def review(
    exchanger: Exchanger, found: list[Concern], *, vouched: bool, record: Inspection | None, is_of_design: bool
) -> list[Referral]:
    """Compare the stored concerns with those just `found`. Gives the referrals that wait afterwards."""
    today = exchanger.site.today()
    alarms = [each for each in found if each.standing_on(today) == "alarm"]
    standing = {key: "" for each in alarms for key in (each.topic, *subject("overdue", each.topic))}
    standing |= {key: evidence for each in found for key, evidence in each.subjects_on(today).items()}
    standing |= {key: due for each in found for key, due in _if_overdue(each, today).items()}
    evidence = set(standing.values()) - {""}
    waiting = _without_those_put_back(exchanger, evidence)
    # A referral's own concern is among these, so undoing the import that made it is no way round it.
    for old in [] if vouched else Concern.objects.filter(exchanger=exchanger):
        # New results are the answer to an overdue inspection, whoever enters them. Other design data is none.
        put_off = _if_overdue(old, today) if is_of_design else {}
        guarded = old.subjects_on(today) | put_off
        ended = {key: was for key, was in guarded.items() if key not in standing and was not in evidence}
        if ended and not _is_referred(ended, waiting):
            lead = phrase("This inspection was overdue.") if put_off else phrase("It read as follows.")
            quoted = f"{ENDED} {lead} {old.message_on(today)}"
            message = old.message if old.message.startswith(ENDED) else quoted
            values = {"topic": old.topic, "message": message, "subjects": ended, "inspection": record}
            waiting.append(exchanger.referrals.create(date=today, **values))
    return waiting


def _if_overdue(concern: Concern, today: date) -> Subjects:
    is_overdue = concern.standing_on(today) == "overdue"
    return subject("overdue", concern.topic, concern.topic, concern.due) if is_overdue else {}


def _is_referred(ended: Subjects, waiting: Iterable[Referral]) -> bool:
    return any(ended.items() <= each.subjects.items() for each in waiting)


def _without_those_put_back(exchanger: Exchanger, evidence: set[str]) -> list[Referral]:
    """An alarm that is back on other evidence may end with that evidence, and leave the change unseen."""
    waiting = []
    for referral in exchanger.referrals.waiting():
        stands_again = referral.subjects and set(referral.subjects.values()) <= evidence
        if stands_again or (referral.pressures and rerating.is_put_back(exchanger, referral.pressures)):
            summary = phrase("Withdrew a referral, as its change was put back: {topic}", topic=referral.topic)
            history.record(exchanger, User.objects.scheduler(), summary, {})
            journal.note_changing(row := exchanger.referrals.filter(pk=referral.pk))
            row.delete()
        else:
            waiting.append(referral)
    return waiting


def is_first_load(exchanger: Exchanger) -> bool:
    """While a plant's files are coming in one by one, what is said of it rests on whichever came first."""
    just_imported = exchanger.inspections.exclude(imported_from="").filter(
        status=Status.SUBMITTED, submitted_at__gte=timezone.now() - _FIRST_LOAD
    )
    return not exchanger.inspections.exclude(pk__in=just_imported).exists()
