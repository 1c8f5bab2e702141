import pytest
from hypothesis import given
from hypothesis import strategies as st

from inspections.engineering import general_loss, walls
from inspections.engineering.walls import Shape, Wall

MM, INCH, PSI = 1e-3, 0.0254, 6894.757293


@pytest.mark.parametrize(
    ("shape", "formula", "expected"),
    [
        (Shape.CYLINDER, None, 3.866),
        (Shape.CYLINDER, walls.AXIAL, 1.913),
        (Shape.HEMISPHERE, None, 1.921),
        (Shape.ELLIPSOID, None, 3.841),
        (Shape.TORISPHERE, None, 6.799),
    ],
)
def test_worked_cases_of_minimum_thickness(shape, formula, expected):
    assert Wall(shape, 0.6, 138e6, 0.85).required(1.5e6, formula) / MM == pytest.approx(expected, abs=5e-4)


def test_worked_case_from_the_outside_diameter():
    assert Wall(Shape.CYLINDER, 0.1683, 137.895e6, 1, is_outside=True).required(1.724e6) / MM == pytest.approx(
        1.047, abs=5e-4
    )


@pytest.mark.parametrize("shape", [Shape.CYLINDER, Shape.HEMISPHERE, Shape.ELLIPSOID])
def test_the_outside_formulas_describe_the_same_wall_as_the_inside_ones(shape):
    thickness = Wall(shape, 0.6, 138e6, 0.85).required(5e6)
    assert Wall(shape, 0.6 + 2 * thickness, 138e6, 0.85, is_outside=True).required(5e6) == pytest.approx(thickness)


def test_flat_covers():
    # 500·√(0.3·2/100) mm, and with 1.9·(400 kN·25 mm)/(100 MPa·(500 mm)³) = 0.00152 added under the root.
    assert Wall(Shape.FLAT, 0.5, 100e6, 1, attachment_factor=0.3).required(2e6) / MM == pytest.approx(38.730, abs=1e-3)
    bolted = Wall(Shape.FLAT, 0.5, 100e6, 1, attachment_factor=0.3, bolt_moment=400e3 * 0.025)
    assert bolted.required(2e6) / MM == pytest.approx(43.359, abs=1e-3)


@given(st.sampled_from(Shape), st.booleans(), st.floats(1e5, 3e7), st.floats(0.05, 4), st.floats(0, 2e4))
def test_mawp_is_the_inverse_of_the_required_thickness(shape, outside, pressure, size, moment):
    wall = Wall(shape, size, 138e6, 0.7, outside, bolt_moment=moment)
    assert wall.mawp(wall.required(pressure)) == pytest.approx(pressure, rel=1e-6)


@pytest.mark.parametrize("pressure", [0.39 * 100e6, -1e5])
def test_pressures_that_the_formulas_do_not_cover_are_refused(pressure):
    with pytest.raises(walls.OutOfRangeError):
        Wall(Shape.CYLINDER, 0.6, 100e6, 1).required(pressure)


def test_worked_case_of_in_service_mawp():
    wall, loss = Wall(Shape.CYLINDER, 48 * INCH, 20_000 * PSI, 0.85), 0.005 * 5 * INCH
    assert walls.in_service_mawp(wall, 0.375 * INCH, loss) / PSI == pytest.approx(228.35, abs=0.005)
    assert walls.in_service_mawp(wall, 0.375 * INCH, loss, nameplate=150 * PSI) == 150 * PSI
    assert walls.in_service_mawp(wall, 0.04 * INCH, loss) == 0


def test_old_vessels_take_the_higher_hydrotest():
    assert [walls.hydrotest_factor(year) for year in (1985, 2005, None)] == [1.5, 1.3, 1.3]


@pytest.mark.parametrize(
    ("readings", "future_loss", "may_average", "passes"),
    [
        ([9.0] * 14 + [7.5], 0.5, True, True),
        ([9.0] * 13 + [7.5], 0.5, False, False),
        ([9.0] * 14 + [7.5], 1.0, True, False),
        ([11.0, 8.0] * 8, 0.0, False, False),
        ([9.0] * 39 + [4.4], 0.5, True, False),
        ([9.0] * 39 + [4.6], 0.5, True, True),
    ],
    ids=["sound", "too few", "mean too low", "too scattered", "one spot too thin", "that spot just enough"],
)
def test_general_loss_screening(readings, future_loss, may_average, passes):
    found = general_loss.screen([each * MM for each in readings], future_loss * MM, t_min=8 * MM, nominal=12 * MM)
    assert (found.may_average, found.passes) == (may_average, passes)
