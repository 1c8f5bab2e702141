"""The cells that one column has in a block of rows. One that repeats is usually kept once."""

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

_PADDING = " \t\r\n\u00a0\u200b\ufeff\u3000"
_AT_AN_EDGE = [(mark.encode(), f"\0{mark}".encode(), f"{mark}\0".encode()) for mark in (*_PADDING, "=")]
_PLAIN_MOMENT = b"0000-00-00 00:00:00"
_TO_SHAPE = bytes.maketrans(b"123456789T", b"000000000 ")


@dataclass
class TextPage:
    """In UTF-8, with a zero after each cell: a quarter of the memory that strings take."""

    content: bytes

    def __len__(self) -> int:
        return len(self.content) - int(np.count_nonzero(np.frombuffer(self.content, "uint8")))

    @cached_property
    def _starts(self) -> np.ndarray:
        return np.append(0, np.flatnonzero(np.frombuffer(self.content, "uint8") == 0) + 1).astype("uint32")

    def take(self, places: np.ndarray) -> np.ndarray:
        if 4 * len(places) > len(self._starts):
            return np.array(self.content.decode().split("\0"), object)[places]
        spans = zip(self._starts[places].tolist(), self._starts[places + 1].tolist(), strict=True)
        return np.array([self.content[start : end - 1].decode() for start, end in spans], object)

    def starts_with_digit(self) -> np.ndarray:
        firsts = np.frombuffer(self.content, "uint8")[self._starts[:-1]]
        return (firsts >= ord("0")) & (firsts <= ord("9"))

    def plain_moments(self) -> np.ndarray:
        """Of the cells like 2026-03-11 06:00, with a space or a T, and seconds or none. NaT for all others."""
        starts, sizes = self._starts[:-1], np.diff(self._starts) - 1
        moments = np.full(len(starts), np.datetime64("NaT", "us"))
        for size in (16, 19):
            if not len(places := np.flatnonzero(sizes == size)):
                continue
            cells = np.ndarray((len(self.content) - size,), f"S{size}", self.content, strides=(1,))[starts[places]]
            is_plain = np.frombuffer(cells.tobytes().translate(_TO_SHAPE), cells.dtype) == _PLAIN_MOMENT[:size]
            with suppress(ValueError):  # a day that does not exist
                moments[places[is_plain]] = cells[is_plain].astype("datetime64[us]")
        return moments

    def trimmed(self) -> "Page":
        text = b"\0" + self.content
        if any(mark[:1] in text and (first in text or last in text) for mark, first, last in _AT_AN_EDGE):
            return page_of(list(map(_trimmed, self.content.decode().split("\0")[:-1])))
        return self


@dataclass
class MixedPage:
    """For a workbook or JSON, whose cells may be numbers."""

    cells: np.ndarray

    def __len__(self) -> int:
        return len(self.cells)

    def take(self, places: np.ndarray) -> np.ndarray:
        return self.cells[places]

    def starts_with_digit(self) -> np.ndarray:
        return np.array([isinstance(cell, str) and "0" <= cell[:1] <= "9" for cell in self.cells], bool)

    def plain_moments(self) -> np.ndarray:
        return np.full(len(self), np.datetime64("NaT", "us"))

    def trimmed(self) -> "Page":
        return page_of(list(map(_trimmed, self.cells)))


Page = TextPage | MixedPage


def page_of(cells: list[Any]) -> Page:
    with suppress(TypeError, UnicodeEncodeError):
        page = TextPage("\0".join([*cells, ""]).encode())
        if len(page) == len(cells):
            return page
    return MixedPage(np.array(cells, object))


def _trimmed(cell: Any) -> Any:
    if not isinstance(cell, str):
        return cell
    cell = cell.strip(_PADDING)
    # ="007" is how a CSV keeps a spreadsheet from making a number of it.
    return cell[2:-1] if cell[:2] == '="' and cell[-1] == '"' else cell
