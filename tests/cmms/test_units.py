import pint
import pytest

from cmms.units import quantities as q
from cmms.units import spelling
from cmms.units.quantities import BY_NAME, UnitError, UnitSystem


@pytest.mark.parametrize(
    ("quantity", "value", "unit", "stored"),
    [
        *((q.TEMPERATURE, 100, unit, 373.15) for unit in ("degC", "°C", "ºC", "deg C", "C", "℃", "Celsius", "oC")),
        *((q.TEMPERATURE, 212, unit, 373.15) for unit in ("degF", "deg. F", "°F")),
        (q.TEMPERATURE_DIFFERENCE, 9, "°F", 5),
        (q.MASS_FLOW, 36, "t/h", 10),
        (q.MASS_FLOW, 3600, "lb/hr", 0.45359237),
        (q.MASS_FLOW, 3.6, "klb/h", 0.45359237),
        (q.VOLUME_FLOW, 60, "gpm", 3.785411784e-3),
        (q.VOLUME_FLOW, 86_400, "bbl/d", 0.158987295),
        (q.VOLUME_FLOW, 3600, "L/h", 1e-3),
        (q.VOLUME_FLOW, 3600, "m³/hr", 1),
        (q.AREA, 1, "ft2", 0.09290304),
        (q.AREA, 1, "sq ft", 0.09290304),
        (q.SHORT_LENGTH, 1000, "mils", 0.0254),
        (q.SHORT_LENGTH, 1, '"', 0.0254),
        *((q.HEAT_TRANSFER, 1, unit, 1) for unit in ("W/m2/K", "W/m2K", "W/(m²·K)", "W/m^2-K", "W m-2 K-1", "W/m2°C")),
        (q.HEAT_TRANSFER, 1, "Btu/(h·ft²·°F)", 5.678263),
        (q.HEAT_TRANSFER, 1, "Btu/hr-ft2-F", 5.678263),
        (q.FOULING, 1, "h·ft²·°F/Btu", 0.1761102),
        (q.FOULING, 0.35, "m²K/kW", 0.00035),
        (q.SPECIFIC_HEAT, 1, "Btu/lb/degF", 4186.8),
        (q.SPECIFIC_HEAT, 1, "kJ/kgK", 1000),
        (q.CONDUCTIVITY, 1, "W/mK", 1),
        (q.VISCOSITY, 1, "mPa·s", 1e-3),
        (q.VISCOSITY, 1, "Pa*s", 1),
        (q.DENSITY, 1, "lb/ft3", 16.018463),
        (q.DENSITY, 1, "g/cm3", 1000),
        (q.PRESSURE_DROP, 1, "kg/cm2", 98_066.5),
        (q.PRESSURE_DROP, 1, "psid", 6894.757),
        (q.PRESSURE_DROP, 1, "barg", 1e5),
        (q.ABSOLUTE_PRESSURE, 1, "MPa", 1e6),
        (q.DUTY, 1, "MMBtu/h", 293_071.07),
        (q.ENERGY_PRICE, 1, "/MMBtu", 3.4121416),
        (q.SHARE, 25, "%", 0.25),
    ],
)
def test_units_as_engineers_type_them(quantity, value, unit, stored):
    assert quantity.conversion(unit).to_stored(value) == pytest.approx(stored, rel=1e-6)


@pytest.mark.parametrize(
    ("quantity", "unit", "atmospheres"),
    [
        *((q.ABSOLUTE_PRESSURE, unit, 1) for unit in ("barg", "psig", "kPa(g)", "kg/cm2 g", "bar gauge")),
        *((q.ABSOLUTE_PRESSURE, unit, 0) for unit in ("bara", "psia", "kPa abs", "kPa", "mmHg")),
        (q.GAUGE_PRESSURE, "psia", -1),
        (q.GAUGE_PRESSURE, "barg", 0),
    ],
)
def test_gauge_and_absolute_are_told_apart(quantity, unit, atmospheres):
    assert quantity.conversion(unit).atmospheres == atmospheres


@pytest.mark.parametrize(
    ("quantity", "unit"),
    [
        (q.MASS_FLOW, "ton/h"),
        (q.MASS_FLOW, "Mlb/h"),
        (q.VOLUME_FLOW, "Nm3/h"),
        (q.AREA, "m"),
        (q.SHARE, "m/m"),
        (q.TEMPERATURE, ""),
    ],
)
def test_a_doubtful_unit_is_refused(quantity, unit):
    with pytest.raises(UnitError):
        quantity.conversion(unit)


@pytest.mark.parametrize("quantity", BY_NAME.values(), ids=BY_NAME)
def test_every_unit_that_is_shown_can_be_read_without_the_site(quantity):
    for unit in [quantity.in_files, *map(quantity.unit, UnitSystem)]:
        assert (quantity.conversion(unit).atmospheres, quantity.conversion(unit).assumption) == (0, "")


def test_each_unit_that_we_define_is_the_one_that_pint_ships():
    ours, shipped = spelling._registry(), pint.UnitRegistry()
    names = {name for meanings in spelling._SYMBOLS.values() for name in meanings}
    for name in names | {quantity.stored for quantity in q.BY_NAME.values()}:
        found, expected = (registry.Quantity(1.0, name).to_root_units() for registry in (ours, shipped))
        assert dict(found.dimensionality) == dict(expected.dimensionality), name
        assert found.magnitude == pytest.approx(expected.magnitude, rel=1e-14, abs=0), name
