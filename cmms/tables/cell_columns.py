"""A whole column of cells, as a small code for each row. Only a batch of them are ever strings at once."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from cmms.tables import limits
from cmms.tables.pages import Page, page_of

Test = Callable[[Any], object]


class _Entries:
    """What the codes stand for. A cell that is in several pages has several codes."""

    def __init__(self, pages: Sequence[Page]) -> None:
        self.pages, self.starts = pages, np.cumsum([0, *map(len, pages)])

    @cached_property
    def starts_with_digit(self) -> np.ndarray:
        return np.concatenate([page.starts_with_digit() for page in self.pages])

    def take(self, codes: np.ndarray) -> np.ndarray:
        cells, order = np.empty(len(codes), object), np.argsort(codes, kind="stable")
        bounds = np.searchsorted(codes[order], self.starts)
        for number in np.flatnonzero(np.diff(bounds)).tolist():
            own = order[bounds[number] : bounds[number + 1]]
            cells[own] = self.pages[number].take(codes[own] - self.starts[number])
        return cells


@dataclass(frozen=True, eq=False)
class CellColumn:
    rows: np.ndarray  # the number of each, as the user counts
    _codes: np.ndarray
    _entries: _Entries

    @classmethod
    def of_blocks(cls, rows: np.ndarray, blocks: Iterable[tuple[np.ndarray, Page]]) -> "CellColumn":
        codes, pages, done, known = np.empty(len(rows), "int32"), [], 0, 0
        for own, page in blocks:
            np.add(own, np.int32(known), out=codes[done : done + len(own)])
            pages.append(page)
            done, known = done + len(own), known + len(page)
        return cls(rows, codes, _Entries(pages or [page_of([])]))

    @classmethod
    def of(cls, rows: np.ndarray, cells: list[Any]) -> "CellColumn":
        return cls.of_blocks(rows, [(np.arange(len(cells)), page_of(cells))])

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, chosen: slice | np.ndarray) -> "CellColumn":
        return CellColumn(self.rows[chosen], self._codes[chosen], self._entries)

    def only(self, chosen: np.ndarray, rows: np.ndarray) -> "CellColumn":
        """The chosen cells, under row numbers that other columns share."""
        return CellColumn(rows, self._codes[chosen], self._entries)

    def __iter__(self) -> Iterator[Any]:
        for _, codes, distinct in self.batches():
            yield from distinct[codes]

    @property
    def index(self) -> pd.Index:
        return pd.Index(self.rows, dtype="int64")

    @property
    def size_in_bytes(self) -> int:
        return self._codes.nbytes + 24 * int(self._entries.starts[-1])

    def at(self, position: int | np.integer) -> Any:
        return self._entries.take(self._codes[[int(position)]])[0]

    def batches(self) -> Iterator[tuple[slice, np.ndarray, np.ndarray]]:
        """A span of rows, their places among its distinct cells, and those cells in the order that they come."""
        for span in limits.batches(len(self)):
            places, used = pd.factorize(self._codes[span])
            merged, distinct = pd.factorize(self._entries.take(used))
            yield span, merged[places], distinct

    def distinct(self, is_wanted: Test = lambda cell: True) -> Iterator[Any]:
        """In the order that they come. Each is remembered, so ask for few of a column that has millions."""
        seen = set()
        for _, _, cells in self.batches():
            for cell in cells:
                if cell not in seen and is_wanted(cell):
                    seen.add(cell)
                    yield cell

    def mapped(self, value_of: Callable[[Any], Any], dtype: str) -> np.ndarray:
        values = np.empty(len(self), dtype)
        for span, codes, distinct in self.batches():
            values[span] = np.array(list(map(value_of, distinct)), dtype)[codes]
        return values

    def where(self, test: Test) -> np.ndarray:
        return self.mapped(lambda cell: bool(test(cell)), "bool")

    def where_word(self, test: Test) -> np.ndarray:
        """A quick `where`, for a test that no text starting with a digit can pass."""
        found = ~self._entries.starts_with_digit[self._codes]
        if found.all():
            return self.where(test)
        found[found.copy()] = self[found].where(test)
        return found

    def plain_moments(self) -> np.ndarray | None:
        """Without making a string of any, if every cell is a time in the plainest ISO form."""
        first = page_of([self.at(0)]) if len(self) else None
        if first is None or np.isnat(first.plain_moments()).any():
            return None
        moments = np.concatenate([page.plain_moments() for page in self._entries.pages])[self._codes]
        return None if np.isnat(moments).any() else moments

    def is_empty(self) -> np.ndarray:
        return self.where_word(lambda cell: cell == "")

    def replaced(self, chosen: np.ndarray, cell: str) -> "CellColumn":
        codes = np.where(chosen, np.int32(self._entries.starts[-1]), self._codes)
        return CellColumn(self.rows, codes, _Entries([*self._entries.pages, page_of([cell])]))

    def filled_down(self) -> "CellColumn":
        latest = np.maximum.accumulate(np.where(self.is_empty(), 0, np.arange(len(self), dtype="int32")))
        return CellColumn(self.rows, self._codes[latest], self._entries)

    def joined(self, other: "CellColumn", join: Callable[[Any, Any], Any]) -> "CellColumn":
        def blocks() -> Iterator[tuple[np.ndarray, Page]]:
            for (_, own, firsts), (_, others, seconds) in zip(self.batches(), other.batches(), strict=True):
                codes, pairs = pd.factorize(own * len(seconds) + others)
                yield codes, page_of(list(map(join, firsts[pairs // len(seconds)], seconds[pairs % len(seconds)])))

        return CellColumn.of_blocks(self.rows, blocks())

    def groups(self, key_of: Callable[[Any], Any] = lambda cell: cell) -> tuple[np.ndarray, list[Any]]:
        """Each row's place among the distinct keys, and those keys."""
        places: dict[Any, int] = {}
        return self.mapped(lambda cell: places.setdefault(key_of(cell), len(places)), "int32"), list(places)
