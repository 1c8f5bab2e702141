from datetime import timedelta
from functools import cached_property

from django.utils import timezone

from cmms.language import say
from cmms.pages.moments import MomentField
from cmms.phrases import phrase
from equipment.register.services import refuse_future
from scheduling.field.deliveries import Receipt
from scheduling.field.sheets.base import Sheet, cleaned, dated_by_phone
from scheduling.orders import entries, raising
from scheduling.orders.forms import FaultForm
from scheduling.orders.permissions import REPORT_FAULTS

_LATE = timedelta(minutes=30)


class FaultSheet(Sheet):
    permission = REPORT_FAULTS
    template = "field/sheets/fault.html"

    @property
    def title(self) -> str:
        return say("Fault at {exchanger}", exchanger=self.exchanger)

    @cached_property
    def form(self) -> FaultForm:
        form = FaultForm(self.request)
        del form.fields["exchanger"], form.fields["file"]
        form.fields["date"] = MomentField(label=say("Seen at"))
        dated_by_phone(form, "date")
        return self.adopt(form)

    def record(self) -> Receipt:
        values = cleaned(self.form)
        seen_at = values.pop("date")
        refuse_future(self.exchanger, seen_at.date())
        order = raising.report_fault(self.exchanger, **values, seen_on=seen_at.date(), by=self.user)
        if timezone.now() - seen_at > _LATE:
            late = phrase("It was seen at {time}, and reported later.", time=f"{seen_at:%Y-%m-%d %H:%M}")
            entries.add_comment(order, late, by=self.user)
        for name, content in self.photos():
            entries.add_photo(order, name, content, by=self.user)
        return Receipt(
            phrase("Reported as {order}. The planners have been told.", order=order), order.get_absolute_url()
        )
