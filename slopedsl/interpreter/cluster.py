"""Spreads tasks over dask.distributed. Each carries all that it needs, so workers share no disk."""

import logging
import pickle
import signal
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any, TypeVar

from threadpoolctl import threadpool_limits

from slopedsl.interpreter.fingerprints import code_fingerprint
from slopedsl.interpreter.options import Spread, here
from slopedsl.language.checker import allow_deep_nesting
from slopedsl.machine import thread_limit

_T = TypeVar("_T")
_R = TypeVar("_R")
_SECONDS_TO_CONNECT, _SECONDS_WITHOUT_WORKERS = 5, 60
_WAITING_FOR_EACH_THREAD = 6


class ClusterError(OSError):
    """The scheduler cannot be reached, or its workers cannot do the work."""


@contextmanager
def spread_over(scheduler: str | None) -> Iterator[Spread]:
    """`scheduler` is an address, `local`, or None for this process."""
    if scheduler is None:
        yield here
        return
    try:
        import dask
        from distributed import Client, LocalCluster
    except ImportError:
        raise ClusterError('a scheduler needs the extra `cluster`: in a clone, run pip install ".[cluster]"') from None
    with ExitStack() as stack:
        stack.enter_context(dask.config.set({"distributed.admin.large-graph-warning-threshold": "1GB"}))
        logger = logging.getLogger("distributed")
        stack.callback(logger.setLevel, logger.level)
        logger.setLevel(logging.CRITICAL)
        address: Any = scheduler
        if scheduler == "local":
            processes = thread_limit()
            options = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": logging.CRITICAL}
            environment = {"NUMBA_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
            with _deaf_to_interrupts():
                local = LocalCluster(n_workers=processes, threads_per_worker=1, env=environment, **options)
                address = stack.enter_context(local)
        try:
            client = Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
        except (OSError, ValueError, RuntimeError):
            fix = "start one with `dask scheduler` and give its address, as in tcp://HOST:8786, or write `local`"
            raise ClusterError(f"cannot reach a scheduler at `{scheduler}`; {fix}") from None
        stack.callback(client.close)
        yield _Cluster(client)


@contextmanager
def _deaf_to_interrupts() -> Iterator[None]:
    """Workers that start meanwhile stay so. Ctrl-C then reaches this process alone, which shuts them down."""
    with ExitStack() as stack:
        if threading.current_thread() is threading.main_thread():
            stack.callback(signal.signal, signal.SIGINT, signal.signal(signal.SIGINT, signal.SIG_IGN))
        yield


def _work(code: str, parcel: bytes) -> bytes:
    """Runs on a worker. The parcel is opened only once the code is known to be the same."""
    if code != code_fingerprint():
        raise ClusterError("a worker has another version of slopedsl; install the same on all")
    allow_deep_nesting()
    task, item = pickle.loads(parcel)
    # For good, as the worker's other threads may be in tasks too.
    threadpool_limits(1, "blas")
    return pickle.dumps(task(item))


class _Job:
    """Unpickling it does the work. So the scheduler sees only bytes, and need not have slopedsl."""

    def __init__(self, task: object, item: object) -> None:
        self._parcel = pickle.dumps((task, item))

    def __reduce__(self) -> tuple[Callable[[str, bytes], bytes], tuple[str, bytes]]:
        return _work, (code_fingerprint(), self._parcel)


class _Cluster:
    def __init__(self, client: Any) -> None:
        self._client = client

    def __call__(self, task: Callable[[_T], _R], items: Iterable[_T], /) -> Iterator[_R]:
        """Only a few tasks are out at a time, so memory does not grow with their number."""
        waiting: deque[Any] = deque()
        for item in items:
            waiting.append(self._client.submit(pickle.loads, pickle.dumps(_Job(task, item)), pure=False))
            while waiting and (waiting[0].done() or len(waiting) > _WAITING_FOR_EACH_THREAD * max(1, self._threads())):
                yield pickle.loads(self._result(waiting.popleft()))
        while waiting:
            yield pickle.loads(self._result(waiting.popleft()))

    def _threads(self) -> int:
        try:
            return int(sum(self._client.nthreads().values()))
        except Exception as error:
            raise ClusterError("the connection to the scheduler was lost") from error

    def _result(self, future: Any) -> bytes:
        """The scheduler gives the task of a worker that dies to another."""
        from concurrent.futures import CancelledError

        from distributed import KilledWorker

        last_seen, is_said = time.monotonic(), False
        while True:
            try:
                return bytes(future.result(timeout=2))
            except TimeoutError:
                last_seen = time.monotonic() if self._threads() else last_seen
            except KilledWorker:
                raise ClusterError(
                    "a task stopped every worker that it was given to; they may be short of memory"
                ) from None
            except CancelledError:
                raise ClusterError("the connection to the scheduler was lost") from None
            except ImportError as error:
                raise ClusterError(
                    f"a worker lacks the package `{error.name}`; install the same slopedsl on all"
                ) from None
            if time.monotonic() - last_seen > _SECONDS_WITHOUT_WORKERS:
                raise ClusterError("the scheduler has no workers; start some with `dask worker ADDRESS`")
            if time.monotonic() - last_seen > 1 and not is_said:
                is_said = True
                print("slopedsl: waiting for a worker", file=sys.stderr, flush=True)
