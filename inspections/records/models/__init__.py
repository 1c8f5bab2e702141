from inspections.records.models.concerns import Concern
from inspections.records.models.inspection import Finding, FindingClosure, Inspection, Photo, RecordPartQuerySet, Status
from inspections.records.models.referrals import Referral
from inspections.records.models.settings import InspectionSettings

__all__ = [
    "Concern",
    "Finding",
    "FindingClosure",
    "Inspection",
    "InspectionSettings",
    "Photo",
    "RecordPartQuerySet",
    "Referral",
    "Status",
]
