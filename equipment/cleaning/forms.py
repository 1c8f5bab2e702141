from typing import Any

from cmms.pages.actions import Request
from cmms.pages.forms import RecordForm
from equipment.cleaning.models import USUAL_METHODS, Cleaning
from equipment.register.models import Exchanger


class CleaningForm(RecordForm):
    class Meta:
        model = Cleaning
        fields = ["date", "side", "method", "solvent", "cost", "notes"]

    def __init__(self, request: Request, exchanger: Exchanger, **first: Any) -> None:
        super().__init__(request, initial={"date": exchanger.site.today(), "side": Cleaning.Side.BOTH, **first})
        self.fields["cost"].label = f"Cost ({exchanger.site.currency})"
        self.suggest("method", USUAL_METHODS)
