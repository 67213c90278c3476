"""`diagnose`."""

from collections.abc import Iterator

from boiwind.config.root import Config
from boiwind.pipeline.task import Task


def plan(config: Config) -> Iterator[Task]:
    yield from ()
