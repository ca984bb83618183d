"""Having freed memory used again, or returned to the system."""

import ctypes
import sys
from typing import Final

_M_ARENA_MAX: Final = -8


def give_back_free_memory() -> None:
    """glibc keeps the arrays that an earlier stage freed, and Python's objects cannot use them."""
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)


def share_memory_between_threads() -> None:
    """glibc gives each thread a heap of its own, and what one frees there no other can use."""
    if sys.platform == "linux" and (option := getattr(ctypes.CDLL(None), "mallopt", None)):
        option(_M_ARENA_MAX, 1)
