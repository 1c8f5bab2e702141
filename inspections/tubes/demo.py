"""Two simulated campaigns on each of several bundles."""

from random import Random

from cmms.accounts.demo import backdated
from cmms.tables.grid import Grid
from equipment.engineering.tube_layout import Tube
from equipment.register import bundles
from equipment.register.plugs import TubeHistory
from inspections.records.demo import days_ago, demo_exchanger, inspector, simulated_record
from inspections.records.models import Status
from inspections.tubes.assessment import BundleCondition
from inspections.tubes.transfer import replace_results

# Tag, method, the campaigns' ages in days, how bad it is, the share tested last, and how far that record has got.
CAMPAIGNS = [
    ("E-103", "remote-field", (1790, 330), 0.75, 1.0, Status.APPROVED),
    ("E-108", "eddy-current", (1500, 12), 1.0, 1.0, Status.SUBMITTED),
    ("E-304", "eddy-current", (1650, 200), 0.62, 0.3, Status.APPROVED),
]


def build() -> None:
    for seed, (tag, method, ages, severity, sample, last) in enumerate(CAMPAIGNS):
        exchanger, random = demo_exchanger(tag), Random(seed)
        with backdated(days=ages[0] + 1):
            layout = list(bundles.generate_layout(exchanger, by=inspector()).tubes.values())
        final = {tube: severity * _attack(tube, random) for tube in layout}
        for age, progress, share, status in zip(ages, (0.68, 1.0), (1.0, sample), (Status.APPROVED, last), strict=True):
            plugged = TubeHistory(exchanger).plugged_on(days_ago(exchanger, age))
            rows = [
                [
                    str(tube.row),
                    str(tube.tube),
                    *(["PLG", ""] if tube.address in plugged else _result(final[tube] * progress, random)),
                ]
                for tube in layout
                if random.random() < share
            ]
            with simulated_record(exchanger, method, age, status) as record:
                replace_results(
                    record,
                    "a simulated table",
                    [Grid([["Row", "Tube", "Wall loss [%]", "Location"], *rows])],
                    by=inspector(),
                )
            listed = dict(BundleCondition(exchanger, record.date).to_plug)
            if listed and status == Status.APPROVED:
                with backdated(days=age - 1):
                    bundles.record_plugs(exchanger, listed, days_ago(exchanger, age - 1), by=inspector())


def _attack(tube: Tube, random: Random) -> float:
    """Pitting anywhere, and erosion under the inlet nozzle."""
    under_inlet = tube.row <= 3 and abs(tube.x) < 4
    return (
        0.0
        if not under_inlet and random.random() < 0.55
        else min(0.13 + random.expovariate(1 / 0.1) + 0.3 * under_inlet, 0.93)
    )


def _result(loss: float, random: Random) -> list[str]:
    if loss < 0.1:
        return ["NDD", ""]
    return [str(round(100 * loss + random.gauss(0, 1.5))), f"B{random.randint(1, 9)} +{random.randint(1, 30) * 10}"]
