import numpy as np
import pytest

from equipment.engineering import named_fluids
from equipment.engineering.arrays import floats
from equipment.engineering.curves import Curve


def test_mean_cp_is_the_integral_over_the_range_not_the_value_at_its_middle():
    cp = Curve.through([(300, 2000), (350, 2000), (400, 3000)])
    # 50 K at 2,000 and 50 K at a mean of 2,500.
    assert cp.mean_between(floats(400), floats(300))[0] == pytest.approx(2250)
    assert cp.mean_between(floats(375), floats(375))[0] == pytest.approx(2500)
    assert cp.mean_between(floats(400), floats(500))[0] == pytest.approx(3000)


@pytest.mark.parametrize("name", ["water", "Water (treated)", "Cooling Water", "agua de enfriamiento", "BFW"])
def test_water_matches_the_steam_tables(name):
    water = named_fluids.single_phase(name, None, None)
    assert water.cp.at(floats([298.15, 423.15])) == pytest.approx([4181, 4307], rel=2e-3)
    assert water.density.at(floats([298.15, 423.15])) == pytest.approx([997.0, 917.0], rel=1e-3)


def test_saturation_matches_the_steam_tables():
    steam = named_fluids.saturation("LP steam")
    assert steam.temperature_at(floats([101_325, 1e6, 3169])) == pytest.approx([373.12, 453.03, 298.15], abs=0.02)
    assert steam.latent_heat.at(floats(373.12))[0] == pytest.approx(2256.5e3, rel=1e-3)
    assert np.isnan(steam.temperature_at(floats([5e7, 0, np.nan]))).all()


def test_a_gas_has_no_density_without_a_pressure():
    assert named_fluids.single_phase("air", None, 300).cp.at(floats(300))[0] == pytest.approx(1006, rel=2e-3)
    assert named_fluids.single_phase("air", None, 300).density is None
    assert named_fluids.single_phase("air", 101_325, 300).density.at(floats(300))[0] == pytest.approx(1.177, rel=2e-3)


def test_the_phase_of_a_volatile_fluid_is_not_guessed():
    assert named_fluids.single_phase("propane", None, 293.15) is None
    assert named_fluids.single_phase("propane", 15e5, 293.15).density.at(floats(293.15))[0] == pytest.approx(
        500, rel=0.01
    )
    assert named_fluids.single_phase("propane", 1e5, 293.15).density.at(floats(293.15))[0] == pytest.approx(
        1.84, rel=0.01
    )


def test_mixtures_are_known_by_name():
    glycol = named_fluids.single_phase("Ethylene glycol 30 %", None, None)
    assert named_fluids.single_phase("30% ethylene glycol", None, None) is glycol
    assert glycol.cp.at(floats(293.15))[0] == pytest.approx(3700, rel=0.02)
    assert named_fluids.single_phase("sea water", None, None).density.at(floats(293.15))[0] == pytest.approx(
        1025, rel=2e-3
    )


@pytest.mark.parametrize("name", ["Gas oil", "sour water", "", "REFPROP::Water"])
def test_other_names_have_no_properties(name):
    assert named_fluids.single_phase(name, 1e5, 300) is None
