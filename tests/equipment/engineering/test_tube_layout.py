import math
from collections import Counter
from itertools import combinations

import pytest

from equipment.engineering import tube_layout


@pytest.mark.parametrize("angle", [30, 45, 60, 90])
def test_a_generated_layout_has_every_tube_a_pitch_from_its_nearest(angle):
    tubes = tube_layout.generate(200, angle, passes=4)
    assert len({tube.address for tube in tubes}) == 200
    assert min(math.dist((a.x, a.y), (b.x, b.y)) for a, b in combinations(tubes, 2)) == pytest.approx(1, abs=2e-3)
    assert all(35 <= count <= 65 for count in Counter(tube.tube_pass for tube in tubes).values())


def test_rows_run_on_through_several_shells():
    assert len({tube.address for tube in tube_layout.generate(50, 30, 2, shells=3)}) == 150


def test_rows_counted_from_one_are_centred_and_grid_columns_are_kept():
    by_row = tube_layout.from_addresses([(1, 1), (1, 2), (2, 1), (2, 2), (2, 4)], 1, {(2, 4): 3})
    assert [(tube.x, tube.tube_pass) for tube in by_row] == [(-0.5, 1), (0.5, 1), (-1.5, 1), (-0.5, 1), (1.5, 3)]
    assert [tube.x for tube in tube_layout.from_addresses([(1, 5), (2, 4), (3, 3)], 1, {})] == [5, 4, 3]
