"""Tasks on a Dask cluster, which is watched so that a run ends when the cluster does."""

import logging
import time
from collections.abc import Callable, Collection
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import suppress
from functools import partial
from typing import Any

from boiwind.errors import BoiwindError, ConfigError
from boiwind.pipeline.executors import Executor
from boiwind.pipeline.journal import Journal

_WORKER_WAIT, _ANSWER_WAIT, _POLL = 600, 30, 1  # seconds
_AFTERMATH = "Nothing was published; the next run goes on from here."


class DaskCluster(Executor):
    """Dask itself gives the tasks of a dead worker to another, but would wait for one for ever."""

    slots = 10_000

    def __init__(self, address: str, timeout: float | None, journal: Journal) -> None:
        self._address, self._journal = address, journal
        self._worker_wait = timeout or _WORKER_WAIT
        self._answer_wait = min(self._worker_wait, _ANSWER_WAIT)
        self._client: Any = None
        self._had_workers = False
        self._empty_since: float | None = None

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Future[Any]:
        if self._client is None:
            self._client = self._connect()
        try:
            # As one opaque callable, so that Dask does not look for its own keys and collections in the arguments.
            return self._client.get_executor(pure=False).submit(partial(function, *arguments))
        except Exception:
            self._count_workers()
            raise

    def wait(self, running: Collection[Future[Any]]) -> set[Future[Any]]:
        while running:
            wait(running, _POLL, FIRST_COMPLETED)
            ended = {future for future in running if future.done()}  # `wait` overlooks those that Dask cancels
            if not ended or any(future.cancelled() or future.exception() for future in ended):
                self._watch()
            if ended:
                self._had_workers, self._empty_since = True, None
                return ended
        return set()

    def close(self) -> None:
        if self._client is not None:
            with suppress(Exception):  # a scheduler that is gone cannot be told
                self._client.close(timeout=5)

    def _watch(self) -> None:
        if self._count_workers():
            self._had_workers, self._empty_since = True, None
            return
        state = "lost its last worker" if self._had_workers else "has no workers"
        cluster = f"the Dask cluster at {self._address} {state}"
        if self._empty_since is None:
            self._empty_since = time.monotonic()
            self._journal.say("info", f"{cluster}; waiting up to {self._worker_wait:g} s for one")
        elif time.monotonic() - self._empty_since > self._worker_wait:
            raise BoiwindError(f"{cluster}, and none came in {self._worker_wait:g} s. {_AFTERMATH}")

    def _count_workers(self) -> int:
        try:
            return len(self._client.sync(self._client.scheduler.ncores, callback_timeout=self._answer_wait))
        except Exception:  # which one depends on how far the client has got in closing
            raise BoiwindError(
                f"the Dask scheduler at {self._address} is gone or does not answer. {_AFTERMATH}"
            ) from None

    def _connect(self) -> Any:
        try:
            from distributed import Client
        except ImportError:
            raise ConfigError(
                '--scheduler needs Dask: install boiwind with its extra, as in pip install ".[dask]"'
            ) from None
        for name in ("distributed", "distributed.client", "tornado.application"):
            logging.getLogger(name).setLevel(logging.CRITICAL + 1)  # they tell of a lost scheduler in tracebacks
        try:
            return Client(self._address, timeout=self._answer_wait, set_as_default=False)
        except (OSError, ValueError) as error:
            raise BoiwindError(f"no Dask scheduler answers at {self._address}: {error}") from None
