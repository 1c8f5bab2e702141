"""Two years of simulated readings, ending now, with the cleanings that go with them."""

from datetime import date, timedelta

import numpy as np
import pandas as pd
from django.db import transaction
from django.utils import timezone
from scipy.signal import lfilter

from cmms.accounts.demo import account, backdated
from cmms.accounts.models import Role, User
from equipment.cleaning.services import log_cleaning
from equipment.engineering.arrays import Floats
from equipment.engineering.effectiveness import effectiveness
from equipment.engineering.fouling.design import SIDES
from equipment.engineering.materials import Family, family_of
from equipment.fouling.design import design_of
from equipment.fouling.readings import store_readings
from equipment.register.demo.datasheets import size
from equipment.register.demo.plant import PLANT, Item
from equipment.register.models import Exchanger

DAYS, READINGS_A_DAY = 730, 2
_EXPONENTS = {"falling": 0.55, "accelerating": 1.7}


def build() -> None:
    for seed, item in enumerate(PLANT):
        if item.story != "silent":
            exchanger = Exchanger.objects.with_details().get(tag=item.tag)
            with transaction.atomic():
                _add_history(exchanger, item, np.random.default_rng(seed))


def _add_history(exchanger: Exchanger, item: Item, random: np.random.Generator) -> None:
    step = pd.Timedelta(days=1) / READINGS_A_DAY
    local_now = timezone.localtime(timezone=exchanger.site.zone)
    times = pd.date_range(
        end=pd.Timestamp(timezone.now()).floor("h"), periods=DAYS * READINGS_A_DAY, freq=step, unit="us"
    )
    ago = ((times[-1] - times) / pd.Timedelta(days=1)).to_numpy()
    cleanings = _days_since_cleanings(item, random)
    readings = _measure(exchanger, item, ago, _fouling(item, ago, cleanings, random), random).set_index(times)
    for days in cleanings:
        _shut_down(readings, np.abs(ago - days) < 0.8, random)
    store_readings(
        exchanger, _with_faults(readings, item, ago, random), source="the simulation", by=User.objects.command_line()
    )

    for index, days in enumerate(cleanings):
        if days < DAYS and not (item.story == "unlogged" and index == 0):
            with backdated(days=days):
                values = _cleaning(local_now.date() - timedelta(days=days), item, size(item).area)
                log_cleaning(exchanger, values, by=account(Role.PLANNER))


def _cleaning(day: date, item: Item, area: float) -> dict[str, object]:
    chemical = item.duty.kind in ("plate", "coil") or item.duty.tema[2:] in ("M", "N")
    method = {"method": "hydroblast" if day.toordinal() % 3 else "mechanical"}
    if chemical:
        solvent = "edta" if family_of(item.duty.tubes) is Family.TITANIUM else "sulfamic"
        method = {"method": "chemical", "solvent": solvent, "signed_off_by": "Demo inspector"}
    return {"date": day, "side": "both", "cost": int(round(2500 + 45 * area, -2)), **method}


def _days_since_cleanings(item: Item, random: np.random.Generator) -> list[int]:
    """Newest first. Each earlier run went a little past its limit before the work was done."""
    if item.story in ("levelling", "no-datasheet"):
        return [DAYS + 1] if item.story == "levelling" else [round(item.cycle * item.fouled), DAYS + 1]
    days = [round(item.cycle * item.fouled ** (1 / _EXPONENTS.get(item.story, 1)))]
    while days[-1] < DAYS:
        days.append(days[-1] + round(item.cycle * random.uniform(1.08, 1.16)))
    return days


def _drift(count: int, days: float, random: np.random.Generator) -> Floats:
    """Noise of unit size that remembers about `days` of its past."""
    memory = np.exp(-1 / (days * READINGS_A_DAY))
    return np.asarray(lfilter([np.sqrt(1 - memory**2)], [1, -memory], random.normal(size=count)))


def _fouling(item: Item, ago: Floats, cleanings: list[int], random: np.random.Generator) -> Floats:
    """Share of the limit at each time."""
    share = np.zeros_like(ago)
    pace = np.exp(0.25 * _drift(len(ago), 25, random))
    for start, end in zip(cleanings, [-1, *cleanings], strict=False):
        run = (ago <= start) & (ago > end)
        if run.any():
            # The rate wanders, but each run ends where its story says.
            first, last = start - ago[run][[0, -1]]
            age = first + (last - first) * np.cumsum(pace[run]) / pace[run].sum()
            grown = (age / item.cycle) ** _EXPONENTS.get(item.story, 1)
            share[run] = -item.fouled * np.expm1(-age / 110) if item.story == "levelling" else grown
    return share


def _measure(
    exchanger: Exchanger, item: Item, ago: Floats, fouled: Floats, random: np.random.Generator
) -> pd.DataFrame:
    duty, sizing, design, count = item.duty, size(item), design_of(exchanger), len(ago)
    throughput = 1 + 0.06 * _drift(count, 12, random) - 0.4 * (item.story == "turndown") * (ago < 45)
    load = {side: throughput * (1 + 0.03 * _drift(count, 4, random)) for side in SIDES}
    open_share, tubes = np.ones(count), exchanger.datasheet.total_tubes or 1
    for plugs in exchanger.plug_counts.all():
        open_share[ago <= (exchanger.site.today() - plugs.date).days] = 1 - plugs.plugged / tubes

    resistance = 1 / duty.u_clean + fouled * (duty.hot.allowance + duty.cold.allowance)
    for side in SIDES:
        stream = design.stream(side)
        if not stream.changes_phase:
            velocity = load[side] / (open_share if stream.in_tubes else 1)
            resistance += (velocity**-stream.flow_exponent - 1) / (stream.film_coefficient or duty.u_clean / 0.47)
    hot, cold = sizing.hot_capacity * load["hot"], sizing.cold_capacity * load["cold"]
    hot_in = duty.hot_in + 273.15 + 0.012 * (duty.hot_in - duty.cold_in) * _drift(count, 3, random)
    cold_in = duty.cold_in + 273.15 + 3 * np.sin(2 * np.pi * ago / 365) + 0.7 * _drift(count, 2, random)
    heat = (
        effectiveness(sizing.arrangement, hot / cold, sizing.area * open_share / resistance / hot)
        * hot
        * (hot_in - cold_in)
    )

    exact = {"hot_in": hot_in, "hot_out": hot_in - heat / hot, "cold_in": cold_in, "cold_out": cold_in + heat / cold}
    readings = pd.DataFrame(
        {name: (value - 273.15 + random.normal(0, 0.12, count)).round(2) + 273.15 for name, value in exact.items()}
    )
    for side, fluid, capacity in (("hot", duty.hot, hot), ("cold", duty.cold, cold)):
        if not fluid.latent_heat:
            readings[f"{side}_flow"] = (capacity / fluid.cp * random.normal(1, 0.012, count)).round(3)
    if design.cold.dp_clean and design.cold.in_tubes and duty.function == "cooler":
        # Debris from the cooling tower blocks tubes long before it costs much heat transfer.
        growth = 0.93 / item.fouled * np.minimum(fouled, item.fouled) if item.story == "blocking" else 0.4 * fouled
        readings["cold_dp"] = (
            design.cold.dp_clean * (1 + growth) * load["cold"] ** 1.8 * random.normal(1, 0.015, count)
        ).round(-2)
    return readings


def _shut_down(readings: pd.DataFrame, rows: np.ndarray, random: np.random.Generator) -> None:
    for name in readings:
        ambient = (295 + random.normal(0, 1, rows.sum())).round(2)
        readings.loc[rows, name] = ambient if str(name).endswith(("_in", "_out")) else 0.0


def _with_faults(readings: pd.DataFrame, item: Item, ago: Floats, random: np.random.Generator) -> pd.DataFrame:
    match item.story:
        case "meter-fault":
            readings.loc[ago < 24, "hot_flow"] *= 0.62
        case "one-flow":
            return readings.drop(columns="cold_flow")
        case "stale":
            return readings[ago > 33]
        case "rounds":
            return readings[np.isclose(ago % 3, 0)].round(1)
        case "noisy":
            stuck = (ago > 95) & (ago < 110)
            readings.loc[stuck, "cold_out"] = readings["cold_out"][stuck].iloc[0]
            readings.loc[random.random(len(ago)) < 0.006, "cold_flow"] *= 1.8
            readings.loc[random.random(len(ago)) < 0.002, "hot_in"] = 1e30
            readings.loc[random.random(len(ago)) < 0.01, ["cold_in", "cold_flow"]] = np.nan
    return readings
