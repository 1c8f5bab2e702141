"""The register, its readings and its inspections."""

from datetime import timedelta

from cmms.accounts.services import issue_token
from cmms.registry import table_kinds
from cmms.tables.services import receive_upload
from equipment.cleaning.samples import record_sample
from equipment.cleaning.services import log_cleaning
from equipment.register import services as register
from inspections.examinations.models import EXAMINATIONS
from inspections.records.models import Inspection
from tests.factories import TODAY, add_exchanger, add_readings, days_ago, ramp, system
from tests.files import png
from tests.inspections.support import inspection_records


def populate(site, planner):
    exchanger, by = add_exchanger(site, "N-SECRET", tube_count=200), system()
    register.update_exchanger(exchanger, {"process_unit": "Secret unit"}, by=by)
    add_readings(exchanger, ramp(0.5, 1, 20) + ramp(0, 1.3, 30))
    issue_token(planner, "test", by=planner)
    return inspection_records(exchanger) | {
        "process_unit": site.process_units.get(),
        "document": register.add_document(exchanger, {"number": "GA-1"}, "ga.png", png(), by=by),
        "plug_count": register.record_plug_count(exchanger, date=TODAY, plugged=2, by=by),
        "cleaning": log_cleaning(exchanger, {"date": days_ago(90)}, by=by).cleaning,
        "sample": record_sample(exchanger, {"date": TODAY, "side": "tube", "appearance": "scale"}, by=by)[0],
        "reading": exchanger.readings.first(),
        "upload": receive_upload(table_kinds["exchangers"], "list.csv", b"tag\nE-2\n", by=planner),
        "token": planner.tokens.first(),
        "user": planner,
        "site": site,
        "exchanger": exchanger,
    }


SUBJECTS = {
    "exchangers/documents/": "document",
    "exchangers/cleanings/": "cleaning",
    "exchangers/readings/": "reading",
    "sites/process-units/": "process_unit",
    "exchangers/": "exchanger",
    "inspections/": "inspection",
    "inspection-settings/": "site",
    **{
        f"{prefix}{kind}s/": kind
        for kind in (
            *("component", "replacement", "point", "bundle", "weld", "repair"),
            *("finding", "photo", "shot", "indication", "radiograph", "referral"),
        )
        for prefix in ("", "exchangers/", "inspections/")
    },
    **{f"examinations/{model._meta.model_name}/": model._meta.model_name for model in EXAMINATIONS},
    "exchangers/deposit-samples/": "sample",
    "deposit-samples/": "sample",
    "cleaning-advice/": "exchanger",
    "solvents/": "site",
    "failures/": "failure",
    "failures/photos/": "failure_photo",
    "failure-photos/": "failure_photo",
    "failures/catalogue/": "site",
    "failure-catalogues/": "site",
    "credible-mechanisms/": "exchanger",
    "troubleshooting/": "exchanger",
    "assessments/": "exchanger",
    "process-units/": "process_unit",
    "plug-counts/": "plug_count",
    "documents/": "document",
    "cleanings/": "cleaning",
    "readings/": "reading",
    "fouling-settings/": "site",
    "sites/": "site",
    "users/": "user",
    "import/": "upload",
    "accounts/tokens/": "token",
}
ARGUMENTS = {
    "language": "es",
    "revision": 0,
    "slug": "streams",
    "day": TODAY - timedelta(days=29),
    "kind": "readings",
    "file_format": "csv",
    "role": "planner",
    "row": 1,
    "tube": 1,
    "category": "mechanism",
    "code": "erosion",
    "uidb64": "MQ",
    "token": "unknown",
}


def input_for(records):
    return {
        "api:import-list": {"kind": "readings"},
        "api:plug-withdraw": {"tubes": ["1-1"]},
        "records:approve": {"version": Inspection.objects.get(pk=records["inspection"].pk).version},
    }
