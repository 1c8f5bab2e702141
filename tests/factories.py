"""One ordinary exchanger, and readings for it that are worked out with `ht` rather than our own code."""

import json
from datetime import UTC, date, datetime, timedelta

import ht
import numpy as np
import pandas as pd

from cmms import registry
from cmms.accounts.models import User
from cmms.tables import writer
from cmms.tables.kinds import Options
from cmms.tables.services import import_file
from equipment.fouling.assessments import current_assessment
from equipment.fouling.readings import store_readings
from equipment.register.services import create_exchanger

NOW = datetime(2026, 6, 30, 20, tzinfo=UTC)
TODAY = NOW.date()
LIMIT = 0.0005
DATASHEET = {
    "tema_type": "AES",
    "tube_passes": 2,
    "hot_side": "shell",
    "area": 100.0,
    "hot_cp": 2500.0,
    "cold_cp": 4000.0,
    "hot_flow": 20.0,
    "cold_flow": 25.0,
    "u_clean": 500.0,
    "h_tube": 2000.0,
    "h_shell": 800.0,
    "rf_limit": LIMIT,
}


def days_ago(days: int) -> date:
    return TODAY - timedelta(days=days)


def system():
    return User.objects.command_line()


def add_exchanger(site, tag="E-1", **datasheet):
    return create_exchanger(site, {"tag": tag, "kind": "shell-and-tube"}, DATASHEET | datasheet, by=system())


def exact_reading(rf=0.0, hot_load=1.0, cold_load=1.0, open_share=1.0):
    """What the instruments of `DATASHEET`'s exchanger would read, in SI units."""
    resistance = 1 / 500 + ((cold_load / open_share) ** -0.8 - 1) / 2000 + (hot_load**-0.6 - 1) / 800 + rf
    hot_flow, cold_flow = 20 * hot_load, 25 * cold_load
    ends = ht.P_NTU_method(
        hot_flow, cold_flow, 2500, 4000, UA=100 * open_share / resistance, T1i=423.15, T2i=303.15, subtype="E", Ntp=2
    )
    temperatures = {"hot_in": ends["T1i"], "hot_out": ends["T1o"], "cold_in": ends["T2i"], "cold_out": ends["T2o"]}
    return temperatures | {"hot_flow": hot_flow, "cold_flow": cold_flow}


def daily_readings(shares, ending=TODAY, **conditions):
    """One reading at 06:00 on each day up to `ending`, with Rf at these shares of the limit."""
    times = pd.date_range(end=f"{ending} 06:00", periods=len(shares), freq="D", tz="UTC", unit="us")
    return pd.DataFrame([exact_reading(share * LIMIT, **conditions) for share in shares], index=times)


def add_readings(exchanger, shares, ending=TODAY, **conditions):
    store_readings(exchanger, daily_readings(shares, ending, **conditions), source="a test", by=system())
    return current_assessment(exchanger)


def ramp(start, end, days):
    return list(np.linspace(start, end, days))


def load(kind, content, by=None, dry_run=False, **options):
    data = content.encode() if isinstance(content, str) else content
    return import_file(registry.table_kinds[kind], "file", data, Options(**options), by=by or system(), dry_run=dry_run)


def dump(kind, file_format="json", by=None, **selection):
    content = writer.export(registry.table_kinds[kind], file_format, by or system(), **selection)
    return json.loads(content) if file_format == "json" else content
