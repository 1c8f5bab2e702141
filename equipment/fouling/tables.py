import django_tables2 as tables
import pandas as pd
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from cmms.display import UNKNOWN
from cmms.language import retell, say
from cmms.pages.tables import NUMERIC, QuantityColumn, Table, UnknownLastColumn
from cmms.pages.tags import badge, money, percent
from cmms.units import quantities as q
from equipment.fouling.explain import standing
from equipment.fouling.models import Assessment, FoulingState
from equipment.register.tables import tag_column

NO_WRAP = {"td": {"class": "text-nowrap"}}


def state_badge(assessment: Assessment) -> str:
    key, label, reason = standing(assessment)
    return format_html('<span title="{}">{}</span>', retell(reason), badge(key, label))


class ExchangerStateColumn(tables.Column):
    def render(self, value: Assessment) -> str:
        return state_badge(value)


class AssessmentTable(Table):
    tag = tag_column("fouling:exchanger")
    service = tables.Column(accessor="exchanger__service")
    site = tables.Column(accessor="exchanger__site")
    state = tables.Column(order_by=("urgency", "due_date"))
    share_of_limit = UnknownLastColumn(_("Of limit"), attrs=NUMERIC)
    rf = QuantityColumn(q.FOULING, "Rf", digits=3)
    due_date = UnknownLastColumn(_("Due"), attrs=NO_WRAP)
    due_earliest = UnknownLastColumn(_("80 % range"), attrs=NO_WRAP)
    lost_duty = QuantityColumn(q.DUTY, _("Lost duty"), digits=3)
    cost_per_day = UnknownLastColumn(_("Cost per day"), attrs=NUMERIC)

    def render_state(self, record: Assessment) -> str:
        return state_badge(record)

    def render_share_of_limit(self, value: float, record: Assessment) -> str:
        return percent(value) + ("" if record.driver == "rf" else " (ΔP)")

    def render_due_earliest(self, record: Assessment) -> str:
        return UNKNOWN if record.state == FoulingState.DUE else record.due_range

    def render_cost_per_day(self, value: float, record: Assessment) -> str:
        return money(value, record.exchanger.site.currency)

    def as_frame(self) -> pd.DataFrame:
        """Figures as numbers, and beside them what the page shows in their cells or on hovering."""
        frame, records = super().as_frame(), list(self.data)
        share = say("Of limit")
        frame[share] = [each.share_of_limit and round(100 * each.share_of_limit, 1) for each in records]
        frame[say("Cost per day")] = [each.cost_per_day and round(each.cost_per_day, 2) for each in records]
        frame[say("Currency")] = [each.exchanger.site.currency for each in records]
        frame[say("Why")] = [retell(standing(each).reason) for each in records]
        return frame.rename(columns={share: f"{share} [%]"})
