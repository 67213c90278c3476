"""Where tasks run: in this process, in a pool of processes, or on a Dask cluster. None starts before it has work."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from functools import partial
from typing import Any, Protocol

from boiwind.errors import BoiwindError, ConfigError


class Executor(Protocol):
    slots: int  # how many tasks it is given at a time

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Future[Any]: ...

    def close(self) -> None: ...


class InProcess:
    slots = 1

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Future[Any]:
        future: Future[Any] = Future()
        future.set_result(function(*arguments))
        return future

    def close(self) -> None:
        pass


class LocalPool:
    """A worker that dies fails the tasks then running; the next one gets a new pool."""

    def __init__(self, slots: int) -> None:
        self.slots = slots
        self._pool: ProcessPoolExecutor | None = None
        self._others = set(multiprocessing.active_children())

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Future[Any]:
        if self._pool is not None:
            try:
                return self._pool.submit(function, *arguments)
            except BrokenProcessPool:
                self.close()
        self._pool = ProcessPoolExecutor(self.slots, multiprocessing.get_context("spawn"), _follow_parent)
        return self._pool.submit(function, *arguments)

    def close(self) -> None:
        if self._pool is not None:
            for process in set(multiprocessing.active_children()) - self._others:
                process.kill()
            self._pool.shutdown(cancel_futures=True)
            self._pool = None


def _follow_parent() -> None:
    """Leave Ctrl-C to the main process, and end when it does."""

    def wait_and_end() -> None:
        parent = multiprocessing.parent_process()
        assert parent is not None
        parent.join()
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=wait_and_end, daemon=True).start()


class DaskCluster:
    """Dask itself gives the tasks of a dead worker to another."""

    slots = 10_000

    def __init__(self, address: str) -> None:
        self._address = address
        self._client: Any = None

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Future[Any]:
        if self._client is None:
            self._client = self._connect()
        # As one opaque callable, so that Dask does not look for its own keys and collections in the arguments.
        return self._client.get_executor(pure=False).submit(partial(function, *arguments))

    def _connect(self) -> Any:
        try:
            from distributed import Client
        except ImportError:
            raise ConfigError(
                '--scheduler needs Dask: install boiwind with its extra, as in pip install ".[dask]"'
            ) from None
        try:
            client = Client(self._address, timeout=10, set_as_default=False)
        except (OSError, ValueError) as error:
            raise BoiwindError(f"no Dask scheduler answers at {self._address}: {error}") from None
        try:
            client.wait_for_workers(1, timeout=600)
        except TimeoutError:
            client.close()
            raise BoiwindError(f"the Dask scheduler at {self._address} has had no workers for ten minutes") from None
        return client

    def close(self) -> None:
        if self._client is not None:
            self._client.close()


def choose_executor(jobs: int | None, scheduler: str | None) -> Executor:
    if scheduler is not None:
        return DaskCluster(scheduler)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    jobs = jobs or min(cores, 4)  # a worker on a full archive takes over a gigabyte
    return InProcess() if jobs == 1 else LocalPool(jobs)
