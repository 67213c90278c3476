"""The unit of work: what a stage plans, and what its action gets to see."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Generic, TypeVar

from boiwind.errors import BoiwindError

MAIN_STAGES = ("ingest", "prepare", "fit", "bootstrap", "dependence", "tables", "export", "report")
EXTRA_STAGES = ("diagnose", "regional", "grid")
INDEX_STAGE = "index"  # the report's front page, which follows whichever stage wrote a page
PUBLISHED_FOLDERS = ("tables", "results", "hydra-nl", "report", "grid", "hydra-ring", "scenarios")

SettingsT = TypeVar("SettingsT")


def task_key(stage: str, station: str, part: str) -> str:
    return "/".join(name for name in (stage, station, part) if name)


@dataclass(frozen=True)
class Upstream:
    """A finished task, as those that follow it see it."""

    folder: Path
    summary: dict[str, Any]
    warnings: tuple[str, ...]
    outputs: Mapping[str, tuple[str, int, int]] = field(default_factory=dict)  # by name: hash, size, time of writing


@dataclass
class Job(Generic[SettingsT]):
    """All that an action may read, and where it writes. Nothing else is in its fingerprint.

    Files that it writes under `out / "tables"` or another of `PUBLISHED_FOLDERS` are published in that folder of the
    work directory. Where several tasks write one name, equal files count once, and different ones are joined under
    their common first line.
    """

    station: str
    part: str
    settings: SettingsT
    files: tuple[Path, ...]
    upstream: dict[str, Upstream]
    out: Path
    summary: dict[str, Any] = field(default_factory=dict)  # a little JSON for later tasks
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # for the log

    def path(self, name: str) -> Path:
        """Where to write the output `name`; its folder exists."""
        path = self.out / name
        path.parent.mkdir(parents=True, exist_ok=True)
        return path


AnyJob = Job[Any]


@dataclass(frozen=True)
class Batch:
    """An action that serves, in one call, all tasks of one `key` that have to run, so that they share a read."""

    key: str
    action: Callable[[list[AnyJob]], Iterator[tuple[AnyJob, BoiwindError | None]]]


@dataclass(frozen=True)
class Task(Generic[SettingsT]):
    """One station's share of a stage; `station` is empty for work that belongs to none.

    `needs` and `wants` map a role, under which `Job.upstream` has the task, to its key. A task does not run without
    what it needs. What it wants is waited for, and left out if it failed, is outdated or is not in the plan.
    """

    stage: str
    station: str
    part: str
    action: Callable[[Job[SettingsT]], None] | Batch  # defined at module level, so that a worker can import it
    settings: SettingsT  # a dataclass of JSON values and config sections, or None
    files: tuple[Path, ...] = ()  # inputs from outside the work directory
    needs: Mapping[str, str] = field(default_factory=dict)
    wants: Mapping[str, str] = field(default_factory=dict)
    problem: BoiwindError | None = None  # known when planning, such as a missing file: the task fails with it
    folder: str | None = None  # in the work directory; by default stages/<key>
    optional: frozenset[str] = frozenset()  # keys among `wants` that it also does without if nobody has run them yet
    fills: tuple[str, ...] | None = None  # the published folders that are not whole without it; None: its stage's

    @property
    def key(self) -> str:
        return task_key(self.stage, self.station, self.part)

    @property
    def output_folder(self) -> str:
        return self.folder or f"stages/{self.key}"

    @property
    def label(self) -> str:
        """How messages name it: `hoekvanh.measured_level`."""
        return ".".join(name for name in (self.station or self.stage, self.part) if name)


AnyTask = Task[Any]
