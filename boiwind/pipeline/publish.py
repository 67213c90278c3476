"""Puts the folders that users read in place: all of them, or none."""

import errno
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from boiwind.errors import BoiwindError
from boiwind.pipeline.contents import FLAG, Content, gather, swapped_folder
from boiwind.pipeline.files import flush
from boiwind.pipeline.freshness import brief
from boiwind.pipeline.journal import Journal
from boiwind.pipeline.task import PUBLISHED_FOLDERS, AnyTask
from boiwind.pipeline.workdir import WorkDir

_MIXED = b"Publishing was cut short, so the folders may be of different runs. Run boiwind again.\n"


def recover(work: WorkDir) -> None:
    for folder in PUBLISHED_FOLDERS:
        swapped_folder(work, folder).recover()


def publish(work: WorkDir, tasks: dict[str, AnyTask], current: set[str], broken: list[str], journal: Journal) -> None:
    """All folders are built before any is swapped in, so that a full disk leaves all of them as they were."""
    contents = gather(work, tasks, current, broken)
    due = [content for content in contents if content.faults]
    repairs = [repair for content in due for repair in _repairs(content, journal)]
    replaced = [content for content in due if content.swapped.folder.exists()]
    try:
        for content in due:
            with _explained(content, work):
                for kept in content.swapped.prepare(content.files, content.write):
                    journal.warn(f"a file of yours had the name of an output; it is now {content.name}/{kept}")
        _swap_all(work, due)
    finally:
        recover(work)
    for content in contents:
        content.settle()
        if content.incomplete:
            journal.say("info", f"{content.name}/ is not complete and current: see {work.root / content.name / FLAG}")
    for content in replaced:
        for verb, is_kept in (("published in", True), ("removed from", False)):
            if names := [name for name in content.faults if (name in content.files) == is_kept]:
                journal.say("info", f"{verb} {content.name}/: {brief(names)}")
    for repair in repairs:
        journal.warn(repair)


def _repairs(content: Content, journal: Journal) -> Iterator[str]:
    """What to tell of the files that were changed by hand. An edited one is saved beside the log."""
    missing = [name for name, fault in content.faults.items() if fault == "missing"]
    edited = [name for name, fault in content.faults.items() if fault == "edited"]
    for name in (*missing, *edited):
        journal.note(f"{content.name}/{name} is {content.faults[name]}")
    if missing:
        yield f"restored what was missing from {content.name}/: {brief(missing)}"
    for name in edited:
        copy = journal.attachments / content.name / name
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(content.swapped.folder / name, copy)
        outcome = "restored" if name in content.files else "removed"
        yield f"{content.name}/{name} was edited, and is {outcome}; the edited file is now {copy}"


def _swap_all(work: WorkDir, due: list[Content]) -> None:
    """The directory is flagged for as long as its folders may be of different runs, which covers a kill."""
    flag = work.root / FLAG
    was_mixed = flag.exists()
    if due:
        flag.write_bytes(_MIXED)
        flush(flag, work.root)
    swapped: list[Content] = []
    for content in due:
        with _explained(content, work):
            try:
                content.swapped.swap()
            except BaseException:
                if not _undo(swapped):
                    for each in due:
                        with suppress(OSError):
                            each.swapped.add(FLAG, _MIXED)
                elif not was_mixed:
                    flag.unlink()
                raise
        swapped.append(content)
    flush(*{content.swapped.folder.parent for content in due})
    flag.unlink(missing_ok=True)


def _undo(swapped: list[Content]) -> bool:
    try:
        for content in reversed(swapped):
            content.swapped.swap_back()
    except OSError:
        return False
    return True


@contextmanager
def _explained(content: Content, work: WorkDir) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        advice = ""
        if isinstance(error, PermissionError) or error.errno == errno.EBUSY:
            held = brief(content.swapped.held_files()) or "it or a file in it"
            advice = f" If a program such as Excel has {held} open, close that; otherwise check your rights there."
        state = "All folders are as they were"
        if (work.root / FLAG).exists():
            state = f"The folders may be of different runs, as {work.root / FLAG} says"
        raise BoiwindError(
            f"cannot write or replace {content.swapped.folder}: {error.strerror or error}.{advice} "
            f"{state}; the next run publishes the new results."
        ) from None
