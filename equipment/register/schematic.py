"""A side view of a shell-and-tube exchanger, put together from its three TEMA letters.

The drawing is a list of plain shapes with y pointing down, which pages render as SVG and the
datasheet PDF as ReportLab graphics.
"""

import math
from dataclasses import dataclass, field
from typing import Literal

from equipment.engineering.tema import TemaType

WIDTH, HEIGHT = 640, 215
Point = tuple[float, float]
Role = Literal["shell", "channel", "plate", "tube", "baffle", "packing"]
# Fill (none for an open line), stroke and line width.
STYLES: dict[Role, tuple[str | None, str, float]] = {
    "shell": ("#e9eef3", "#33424f", 1.6),
    "channel": ("#d3e6f5", "#33424f", 1.6),
    "plate": ("#667685", "#33424f", 0.8),
    "tube": (None, "#2f7bb5", 1.5),
    "baffle": (None, "#33424f", 2.0),
    "packing": ("#e0a13c", "#33424f", 0.8),
}

_AXIS, _RADIUS = 118.0, 42.0
_TOP, _BOTTOM = _AXIS - _RADIUS, _AXIS + _RADIUS
_FRONT_END, _SHELL_START, _SHELL_END = 48.0, 132.0, 500.0
_KETTLE_TOP = 34.0
_TUBE_OFFSETS = (7, 14, 21, 28)
# Where the shell's nozzles sit along it, on top and underneath.
_SHELL_NOZZLES = {
    "E": ([0.08], [0.92]),
    "F": ([0.08], [0.08]),
    "G": ([0.5], [0.5]),
    "H": ([0.27, 0.73], [0.27, 0.73]),
    "J": ([0.5], [0.08, 0.92]),
    "K": ([0.6], [0.25, 1.22]),
    "X": ([0.5], [0.5]),
}
_LONGITUDINAL_BAFFLES = {"F": [(0.0, 0.88)], "G": [(0.18, 0.82)], "H": [(0.12, 0.42), (0.58, 0.88)]}


@dataclass(frozen=True)
class Shape:
    role: Role
    points: list[Point]

    @property
    def style(self) -> tuple[str | None, str, float]:
        return STYLES[self.role]

    @property
    def svg_points(self) -> str:
        return " ".join(f"{x:.1f},{y:.1f}" for x, y in self.points)


@dataclass
class Schematic:
    """Shapes in painting order, and a letter under each of the three parts."""

    tema: TemaType
    shapes: list[Shape] = field(default_factory=list)
    width, height = WIDTH, HEIGHT

    @property
    def letters(self) -> list[tuple[str, int, int]]:
        return [(letter, x, HEIGHT - 8) for letter, x in zip(str(self.tema), (88, 316, 530), strict=True)]

    def add(self, role: Role, *points: Point) -> None:
        self.shapes.append(Shape(role, list(points)))

    def box(self, role: Role, left: float, right: float, top: float, bottom: float) -> None:
        self.add(role, (left, top), (right, top), (right, bottom), (left, bottom))

    def drum(self, role: Role, left: float, right: float, radius: float = _RADIUS) -> None:
        self.box(role, left, right, _AXIS - radius, _AXIS + radius)

    def domed(self, role: Role, open_end: float, tangent: float, radius: float = _RADIUS) -> None:
        """A drum that is closed by a dished head at `tangent`."""
        depth = math.copysign(radius / 2, tangent - open_end)
        self.add(role, (open_end, _AXIS - radius), *_arc(tangent, _AXIS, depth, radius), (open_end, _AXIS + radius))

    def flange(self, x: float, radius: float = _RADIUS) -> None:
        for direction in (-1, 1):
            self.box("plate", x - 2.5, x + 2.5, _AXIS + direction * radius, _AXIS + direction * (radius + 9))

    def nozzle(self, role: Role, x: float, base: float, direction: int) -> None:
        tip = base + direction * 19
        self.box(role, x - 8, x + 8, base, tip)
        self.box("plate", x - 13, x + 13, tip, tip + direction * 4)


def draw(tema: TemaType, tube_passes: int | None = None) -> Schematic:
    drawing, one_pass = Schematic(tema), tube_passes is not None and tube_passes % 2 == 1
    _shell(drawing)
    _front_head(drawing, one_pass)
    _rear_head(drawing, one_pass)
    _bundle(drawing)
    return drawing


def _arc(x: float, y: float, depth: float, radius: float) -> list[Point]:
    angles = [math.pi * step / 16 for step in range(17)]
    return [(x + depth * math.sin(angle), y - radius * math.cos(angle)) for angle in angles]


def _along_shell(share: float) -> float:
    return _SHELL_START + share * (_SHELL_END - _SHELL_START)


def _shell(drawing: Schematic) -> None:
    shell, rear = drawing.tema.shell, drawing.tema.rear
    above, below = _SHELL_NOZZLES[shell]
    if shell == "K" and rear in "STU":
        head = _arc(595, (_KETTLE_TOP + _BOTTOM) / 2, 28, (_BOTTOM - _KETTLE_TOP) / 2)
        drawing.add("shell", (_SHELL_START, _TOP), (160, _TOP), (215, _KETTLE_TOP), *head, (_SHELL_START, _BOTTOM))
        drawing.add("baffle", (562, _BOTTOM), (562, _TOP - 2))
    elif shell == "K":
        # Where the rear head comes through the shell, the vapour space narrows at both ends.
        outline = [(160, _TOP), (205, _KETTLE_TOP), (427, _KETTLE_TOP), (472, _TOP), (_SHELL_END, _TOP)]
        drawing.add("shell", (_SHELL_START, _TOP), *outline, (_SHELL_END, _BOTTOM), (_SHELL_START, _BOTTOM))
        below = below[:1]
    elif rear == "U":
        drawing.domed("shell", _SHELL_START, _SHELL_END + 28)
    else:
        drawing.drum("shell", _SHELL_START, _SHELL_END)
    for share in above:
        drawing.nozzle("shell", _along_shell(share), _KETTLE_TOP if shell == "K" else _TOP, -1)
    for share in below:
        drawing.nozzle("shell", _along_shell(share), _BOTTOM, 1)


def _front_head(drawing: Schematic, one_pass: bool) -> None:
    front = drawing.tema.front
    if front == "B":
        drawing.domed("channel", _SHELL_START, _FRONT_END + 12)
    elif front == "D":
        drawing.drum("plate", _FRONT_END - 14, _SHELL_START, _RADIUS + 9)
        drawing.drum("channel", _FRONT_END + 12, _SHELL_START - 8, _RADIUS - 6)
        drawing.drum("packing", _FRONT_END + 4, _FRONT_END + 12, _RADIUS - 2)
    else:
        drawing.drum("channel", _FRONT_END, _SHELL_START)
        drawing.flange(_FRONT_END + 3)
        drawing.drum("plate", _FRONT_END - 8, _FRONT_END, _RADIUS + 9)
    reach = _RADIUS + (9 if front == "D" else 0)
    drawing.nozzle("channel", 92, _AXIS - reach, -1)
    if not one_pass:
        drawing.nozzle("channel", 92, _AXIS + reach, 1)
        drawing.add("baffle", (_FRONT_END + {"B": -9, "D": 12}.get(front, 0), _AXIS), (_SHELL_START, _AXIS))
    _tubesheet(drawing, _SHELL_START, _RADIUS + (0 if front == "N" else 9))
    if front in "AB":
        drawing.flange(_SHELL_START - 7)
    if front != "N" and not drawing.tema.has_fixed_tubesheets:
        drawing.flange(_SHELL_START + 7)


def _rear_head(drawing: Schematic, one_pass: bool) -> None:
    rear, end = drawing.tema.rear, _SHELL_END
    if rear in "LN":
        drawing.drum("channel", end, end + 70)
        drawing.flange(end + 67)
        drawing.drum("plate", end + 70, end + 78, _RADIUS + 9)
    elif rear in "MW":
        drawing.domed("channel", end, end + 55)
    elif rear == "P":
        drawing.drum("channel", end - 22, end + 52, _RADIUS - 7)
        drawing.drum("plate", end + 52, end + 60, _RADIUS + 2)
    elif rear in "ST":
        _floating_head(drawing)
    if rear in "LMW":
        drawing.flange(end + 7)
    if rear in "PW":
        drawing.flange(end - 7)
        for direction in (-1, 1):
            drawing.box("packing", end - 4, end + 4, _AXIS + direction * 35, _AXIS + direction * 47)
    if rear != "U":
        _tubesheet(drawing, _rear_tubesheet(rear), _RADIUS + {"L": 9, "M": 9, "N": 0}.get(rear, -7))
    if one_pass and rear in "LMNW":
        drawing.nozzle("channel", end + 36, _BOTTOM, 1)
    elif one_pass and drawing.tema.shell != "K":
        drawing.box("channel", end + (60 if rear == "P" else 44), end + 100, _AXIS - 8, _AXIS + 8)
        drawing.box("plate", end + 100, end + 104, _AXIS - 13, _AXIS + 13)


def _floating_head(drawing: Schematic) -> None:
    end, split_ring = _SHELL_END, drawing.tema.rear == "S"
    if drawing.tema.shell != "K":
        # A split ring is wider than the shell, so the cover has to be too.
        drawing.domed("shell", end, end + 52, _RADIUS + (8 if split_ring else 0))
        drawing.flange(end - 3)
        drawing.flange(end + 3, _RADIUS + (8 if split_ring else 0))
    drawing.domed("channel", end + 18, end + 28, _RADIUS - 10)
    reach = _RADIUS - (1 if split_ring else 3)
    for direction in (-1, 1):
        drawing.box("plate", end + 22, end + 27, _AXIS + direction * 31, _AXIS + direction * reach)
        if split_ring:
            drawing.box("packing", end + 8, end + 14, _AXIS + direction * 31, _AXIS + direction * reach)


def _rear_tubesheet(rear: str) -> float:
    return _SHELL_END + {"S": 18, "T": 18, "P": -22}.get(rear, 0)


def _tubesheet(drawing: Schematic, x: float, radius: float) -> None:
    drawing.drum("plate", x - 4, x + 4, radius)


def _bundle(drawing: Schematic) -> None:
    shell, rear, start = drawing.tema.shell, drawing.tema.rear, _SHELL_START + 4
    for offset in _TUBE_OFFSETS:
        if rear == "U":
            bend = _arc(_SHELL_END, _AXIS, offset, offset)
            drawing.add("tube", (start, _AXIS - offset), *bend, (start, _AXIS + offset))
        else:
            for y in (_AXIS - offset, _AXIS + offset):
                drawing.add("tube", (start, y), (_rear_tubesheet(rear) - 4, y))
    for first, last in _LONGITUDINAL_BAFFLES.get(shell, []):
        drawing.add("baffle", (_along_shell(first), _AXIS), (_along_shell(last), _AXIS))
    if shell in "EJ":
        for index, share in enumerate((0.18, 0.31, 0.435, 0.565, 0.69, 0.82)):
            # Flow goes round each baffle's free end. A J shell mirrors that about its middle nozzle.
            hangs = (index if shell == "E" else min(index, 5 - index)) % 2 == 0
            top, bottom = (_TOP, _AXIS + 18) if hangs else (_AXIS - 18, _BOTTOM)
            drawing.add("baffle", (_along_shell(share), top), (_along_shell(share), bottom))
    else:
        for share in (0.34, 0.66):
            drawing.add("baffle", (_along_shell(share), _AXIS - 33), (_along_shell(share), _AXIS + 33))
