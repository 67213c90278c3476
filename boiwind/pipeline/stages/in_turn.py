"""Tasks that succeed or fail each on their own, but that are quicker one after the other in one worker."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from boiwind.errors import BoiwindError
from boiwind.pipeline.task import AnyJob, Batch


def in_turn(key: str, action: Callable[[AnyJob], None]) -> Batch:
    """The action for tasks that share `key`."""
    return Batch(key, _InTurn(action))


@dataclass(frozen=True)
class _InTurn:
    action: Callable[[AnyJob], None]

    def __call__(self, jobs: list[AnyJob]) -> Iterator[tuple[AnyJob, BoiwindError | None]]:
        for job in jobs:
            try:
                self.action(job)
            except BoiwindError as error:
                yield job, error
            else:
                yield job, None
