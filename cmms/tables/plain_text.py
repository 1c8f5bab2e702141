"""Split plain delimited text into a block with array operations, which is several times quicker than `csv`."""

import numpy as np
import pandas as pd

from cmms.tables import limits
from cmms.tables.packed_rows import Block
from cmms.tables.pages import Page, TextPage

_LONGEST_CELL = 128
_WORD = 8
_SAMPLE = 1_000
_FIRST_BYTES = np.array([2 ** (8 * count) - 1 for count in range(_WORD + 1)], "<u8")  # masks, by how many are kept
_NEWLINE, _SPACE, _QUOTE = b'\n "'


def block_of(lines: str, delimiter: str) -> Block | None:
    """Just what `csv` would give. None where that takes `csv`, as for a separator or a quote inside quotes."""
    content = lines.encode()
    if b"\r" in content:
        content = content.replace(b"\r\n", b"\n")
    if b"\r" in content or not content.endswith(b"\n") or not delimiter.isascii():
        return None
    text = np.frombuffer(content + bytes(_LONGEST_CELL + _WORD), "uint8")
    ends = np.flatnonzero((text == ord(delimiter)) | (text == _NEWLINE))
    starts = np.append(0, ends[:-1] + 1)
    if (ends - starts).max() > _LONGEST_CELL:
        return None
    lasts = np.flatnonzero(text[ends] == _NEWLINE)
    firsts = np.append(0, lasts[:-1] + 1)
    lengths = np.where(starts[firsts] == ends[lasts], 0, lasts - firsts + 1)
    width = int(lengths.max())
    limits.check_shape(columns=width, cells=len(lengths) * width)

    padded = np.flatnonzero(text[starts] == _SPACE)
    while len(padded):
        starts[padded] += 1
        padded = padded[text[starts[padded]] == _SPACE]
    if b'"' in content:
        is_quoted = (text[starts] == _QUOTE) & (text[ends - 1] == _QUOTE) & (ends - starts > 1)
        if 2 * is_quoted.sum() != content.count(b'"'):
            return None
        starts, ends = starts + is_quoted, ends - is_quoted

    words, sizes = np.ndarray((len(text) - _WORD + 1,), "<u8", text, strides=(1,)), ends - starts
    columns = []
    for at in range(width):
        cells = np.minimum(firsts + at, lasts)
        columns.append(_coded(words, starts[cells], np.where(at < lengths, sizes[cells], 0)))
    return Block(lengths, columns)


def _coded(words: np.ndarray, starts: np.ndarray, sizes: np.ndarray) -> tuple[np.ndarray, Page]:
    """Cells are told apart eight bytes at a time, as numbers. `words` holds the eight that start at each byte."""
    parts = [
        words[starts + done] & _FIRST_BYTES[np.clip(sizes - done, 0, _WORD)]
        for done in range(0, max(int(sizes.max()), 1), _WORD)
    ]
    # Such as time stamps. Telling them apart would take several passes, and save nothing.
    if len(parts) > 1 and len(_distinct([part[:_SAMPLE] for part in parts])[1]) == _SAMPLE:
        codes = examples = np.arange(len(starts))
    else:
        codes, examples = _distinct(parts)
    cells = np.zeros((len(examples), len(parts) + 1), "<u8")
    for at, part in enumerate(parts):
        cells[:, at] = part[examples]
    letters = cells.view("uint8")
    return codes, TextPage(letters[np.arange(letters.shape[1]) <= sizes[examples, None]].tobytes())


def _distinct(parts: list[np.ndarray]) -> tuple[np.ndarray, np.ndarray]:
    """Each cell's code, and the place of one cell with each code."""
    codes, distinct = pd.factorize(parts[0])
    for part in parts[1:]:
        own, kinds = pd.factorize(part)
        codes, distinct = pd.factorize(codes * len(kinds) + own)
    examples = np.empty(len(distinct), int)
    examples[codes] = np.arange(len(codes))
    return codes, examples
