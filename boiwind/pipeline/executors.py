"""Where tasks run: in this process or in a pool of processes. An executor does not start before it has work."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Collection
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from typing import Any, Protocol

from boiwind.pipeline.memory import reuse_freed_memory

_MOST_ON_WINDOWS = 61  # ProcessPoolExecutor refuses more there


class Executor(Protocol):
    slots: int  # how many tasks it is given at a time

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Future[Any]: ...

    def wait(self, running: Collection[Future[Any]]) -> set[Future[Any]]:
        """Those that have ended, after waiting for one."""
        return wait(running, return_when=FIRST_COMPLETED).done

    def close(self) -> None: ...


class InProcess(Executor):
    slots = 1

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Future[Any]:
        future: Future[Any] = Future()
        future.set_result(function(*arguments))
        return future

    def close(self) -> None:
        pass


class LocalPool(Executor):
    """A worker that dies fails the tasks then running; the next one gets a new pool."""

    def __init__(self, slots: int) -> None:
        self.slots = min(slots, _MOST_ON_WINDOWS) if sys.platform == "win32" else slots
        self._pool: ProcessPoolExecutor | None = None
        self._others = set(multiprocessing.active_children())

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Future[Any]:
        if self._pool is not None:
            try:
                return self._pool.submit(function, *arguments)
            except BrokenProcessPool:
                self.close()
        self._pool = ProcessPoolExecutor(self.slots, multiprocessing.get_context(_start_method()), _start_worker)
        return self._pool.submit(function, *arguments)

    def close(self) -> None:
        if self._pool is not None:
            for process in set(multiprocessing.active_children()) - self._others:
                process.kill()
            self._pool.shutdown(cancel_futures=True)
            self._pool = None


def _start_method() -> str:
    """A fork saves each worker half of its start. It is safe only without threads, also those of numpy's libraries."""
    is_bare = sys.platform == "linux" and threading.active_count() == 1 and "numpy" not in sys.modules
    return "fork" if is_bare else "spawn"


def _start_worker() -> None:
    reuse_freed_memory()
    _follow_parent()


def _follow_parent() -> None:
    """Leave Ctrl-C to the main process, and end when it does."""

    def wait_and_end() -> None:
        parent = multiprocessing.parent_process()
        assert parent is not None
        parent.join()
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=wait_and_end, daemon=True).start()


def local_executor(jobs: int | None) -> Executor:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    jobs = jobs or min(cores, 4)  # a worker on a full archive can take a gigabyte
    return InProcess() if jobs == 1 else LocalPool(jobs)
