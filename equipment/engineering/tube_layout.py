"""Where each tube sits on the tubesheet, in pitches, with y pointing down."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

Address = tuple[int, int]  # row from the top, and tube from the left

# For each layout angle: the spacing along a row, between rows, and the shift of every other row.
_LATTICES = {
    30: (1.0, math.sqrt(3) / 2, 0.5),
    45: (math.sqrt(2), math.sqrt(2) / 2, math.sqrt(2) / 2),
    60: (math.sqrt(3), 0.5, math.sqrt(3) / 2),
    90: (1.0, 1.0, 0.0),
}


class Tube(NamedTuple):
    row: int
    tube: int
    x: float
    y: float
    tube_pass: int

    @property
    def address(self) -> Address:
        return self.row, self.tube


def generate(count: int, angle: int, passes: int, shells: int = 1) -> list[Tube]:
    """The `count` lattice points nearest the centre of each shell. Rows run on from one shell to the next."""
    along, between, shift = _LATTICES[angle]
    radius = math.sqrt(count * along * between / math.pi) + 2
    rows, columns = math.ceil(radius / between), math.ceil(radius / along)
    lattice = [
        (round(column * along + shift * (row % 2), 3), round((row + 0.5) * between, 3))
        for row in range(-rows, rows)
        for column in range(-columns, columns + 1)
    ]
    by_height = defaultdict(list)
    for x, y in sorted(lattice, key=lambda point: (round(math.hypot(*point), 6), abs(point[0]), point))[:count]:
        by_height[y].append(x)
    one_shell = _in_passes(
        [
            Tube(row, number, x, y, 1)
            for row, y in enumerate(sorted(by_height), start=1)
            for number, x in enumerate(sorted(by_height[y]), start=1)
        ],
        passes,
    )
    return [
        tube._replace(row=tube.row + shell * len(by_height), x=round(tube.x + shell * 2 * radius, 3))
        for shell in range(shells)
        for tube in one_shell
    ]


def from_addresses(addresses: Iterable[Address], passes: int, known_passes: Mapping[Address, int]) -> list[Tube]:
    """Lay out the rows and tubes that a file names. A number that it skips leaves a gap."""
    by_row = defaultdict(list)
    for row, number in sorted(set(addresses)):
        by_row[row].append(number)
    # Some contractors count each row from 1, and others number the columns of one grid.
    counted_by_row = sum(numbers[0] <= 2 for numbers in by_row.values()) > len(by_row) * 0.6
    tubes = [
        Tube(row, number, number - ((numbers[-1] + 1) / 2 if counted_by_row else 0), row, 1)
        for row, numbers in by_row.items()
        for number in numbers
    ]
    return [
        tube._replace(tube_pass=known_passes.get(tube.address, tube.tube_pass)) for tube in _in_passes(tubes, passes)
    ]


def _in_passes(tubes: list[Tube], passes: int) -> list[Tube]:
    """Whole rows, in bands of about equal numbers of tubes."""
    rows = defaultdict(list)
    for index, tube in enumerate(tubes):
        rows[tube.row].append(index + 0.5)
    band = {row: int(sum(places) / len(places) / len(tubes) * passes) + 1 for row, places in rows.items()}
    return [tube._replace(tube_pass=band[tube.row]) for tube in tubes]


def with_tubes(layout: list[Tube], added: Iterable[Address]) -> list[Tube]:
    """Place each new tube by its nearest neighbour, leaving the others where they are."""
    tubes = list(layout)
    for row, number in sorted(set(added) - {tube.address for tube in layout}):
        near = min(tubes, key=lambda tube: (abs(tube.row - row), abs(tube.tube - number)), default=Tube(1, 1, 0, 0, 1))
        other = next((tube for tube in tubes if tube.row == near.row and tube.tube != near.tube), None)
        step = (other.x - near.x) / (other.tube - near.tube) if other else 1.0
        x = round(near.x + (number - near.tube) * step, 3)
        tubes.append(Tube(row, number, x, near.y + row - near.row, near.tube_pass))
    return sorted(tubes)
