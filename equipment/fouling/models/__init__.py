from equipment.fouling.models.inputs import CleanPeriod, DismissedFall, FoulingSettings, Reading, WithdrawnReading
from equipment.fouling.models.results import Assessment, DailyValue, FoulingState, MonthlyValue

__all__ = [
    "Assessment",
    "CleanPeriod",
    "DailyValue",
    "DismissedFall",
    "FoulingSettings",
    "FoulingState",
    "MonthlyValue",
    "Reading",
    "WithdrawnReading",
]
