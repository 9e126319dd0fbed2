"""Shares work out among threads. Kernels release the interpreter's lock, so plain threads run them side by side."""

import os
import sys
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager
from functools import cache
from typing import TypeVar

from threadpoolctl import ThreadpoolController

_T = TypeVar("_T")
_R = TypeVar("_R")


def thread_count() -> int:
    import numba

    return int(numba.config.NUMBA_NUM_THREADS)


@cache
def _executor(process: int) -> ThreadPoolExecutor:
    """One a process: threads do not survive a fork."""
    return ThreadPoolExecutor(thread_count(), thread_name_prefix="slopedsl")


@cache
def _libraries(has_scipys: bool) -> ThreadpoolController:
    """It knows those that were loaded when it was made."""
    return ThreadpoolController()


def one_blas_thread() -> AbstractContextManager[object]:
    """The matrices are small, idle BLAS threads spin on the cores that kernels need, and their number moves digits."""
    limited: AbstractContextManager[object] = _libraries("scipy.linalg" in sys.modules).limit(limits=1, user_api="blas")
    return limited


def on_threads(task: Callable[[_T], _R], parts: Iterable[_T]) -> list[_R]:
    """Parts should be short: after Ctrl-C, those under way still finish."""
    parts = list(parts)
    if len(parts) == 1 or thread_count() == 1:
        return list(map(task, parts))
    return list(_executor(os.getpid()).map(task, parts))
