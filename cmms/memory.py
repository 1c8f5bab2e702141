"""Keep some freed memory, rather than have the system take it back and fault it in again a page at a time."""

import ctypes
import sys

_TRIM_THRESHOLD, _MMAP_THRESHOLD = -1, -3  # glibc's numbers for these options
_MEGABYTE = 2**20


def keep_freed_memory() -> None:
    """Array work frees and takes a few megabytes at each step. Left to itself, glibc returns them each time."""
    if sys.platform == "linux" and (set_option := getattr(ctypes.CDLL(None), "mallopt", None)):
        set_option(_MMAP_THRESHOLD, 4 * _MEGABYTE)  # larger arrays would leave holes that are never given back
        set_option(_TRIM_THRESHOLD, 64 * _MEGABYTE)
