"""What a run tells: its messages, its log file and its JSON summary."""

import os
import re
import time
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, Literal

import boiwind
from boiwind.pipeline.files import write_json

# "start" names a task that has no earlier result to explain; "repeat" is a warning that its task gave last time too.
Level = Literal["start", "info", "repeat", "warning", "error"]
PREFIXES: dict[Level, str] = {
    "start": "",
    "info": "",
    "repeat": "warning: ",
    "warning": "warning: ",
    "error": "error: ",
}


class Listener:
    """Hears a run, and ignores it. The command line has one that prints."""

    def message(self, level: Level, text: str) -> None:
        pass

    def progress(self, stage: str, done: int, total: int) -> None:
        pass


def printable(text: str) -> str:
    """Control characters from a file or config, spelled out so that they cannot steer a terminal."""
    return re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff]", lambda match: ascii(match[0])[1:-1], text)


@dataclass
class Summary:
    """The content of logs/latest.json, and of the run's own .json beside it."""

    command: str
    started: str
    version: str = boiwind.__version__
    seconds: float = 0.0
    exit_status: int = 0
    published: bool = False
    ran: dict[str, dict[str, Any]] = field(default_factory=dict)  # by task: reasons, seconds
    up_to_date: int = 0
    not_done: list[str] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)  # also those of tasks that were up to date


class Journal:
    def __init__(self, root: Path, command: str, listener: Listener) -> None:
        now = datetime.now(UTC)
        self.listener = listener
        self.summary = Summary(command, now.isoformat(timespec="seconds"))
        self._root, self._start = root, time.perf_counter()
        self._log = root / "logs" / f"{now:%Y%m%dT%H%M%S.%f}Z-{command}-{os.getpid()}.log"
        self.attachments = self._log.with_suffix("")  # a folder for files that the log refers to
        self.note(f"boiwind {boiwind.__version__} {command}")

    def note(self, text: str) -> None:
        """For the log file only. On a full disk the message on the terminal still has to get out."""
        with suppress(OSError), self._log.open("a", encoding="utf-8") as log:
            log.write(f"{datetime.now(UTC):%Y-%m-%d %H:%M:%S} {printable(text)}\n")

    def say(self, level: Level, text: str) -> None:
        self.note(PREFIXES[level] + text)
        self.listener.message(level, printable(text))

    def warn(self, text: str) -> None:
        """Of the run itself, rather than of a task."""
        self.summary.warnings.append(text)
        self.say("warning", text)

    def fail(self, text: str, exit_status: int) -> None:
        self.summary.exit_status = max(self.summary.exit_status, exit_status)
        if text not in self.summary.errors:
            self.summary.errors.append(text)
            self.say("error", text)

    def close(self) -> None:
        self.summary.seconds = round(time.perf_counter() - self._start, 2)
        self.note(f"exit status {self.summary.exit_status} after {self.summary.seconds} s")
        try:
            for path in (self._log.with_suffix(".json"), self._root / "logs" / "latest.json"):
                write_json(path, vars(self.summary), indent=1)
        except OSError as error:
            self.fail(f"cannot write the run's summary: {error}", 1)
