"""One run at a time in a work directory."""

import errno
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from boiwind.errors import BoiwindError

if TYPE_CHECKING:
    from filelock import BaseFileLock


def acquire(state: Path) -> "BaseFileLock":
    """The operating system's lock, which ends with the process; on a file system without locks, a marker file."""
    from filelock import FileLock, SoftFileLock, Timeout

    native = _has_locks(state)
    lock = FileLock(state / "lock", timeout=0) if native else SoftFileLock(state / "running", timeout=0)
    try:
        lock.acquire()
    except Timeout:
        stale = "" if native else f" If that run was killed, delete {lock.lock_file}."
        raise BoiwindError(
            f"another boiwind is running in {state.parent}. Wait for it, or use another --work-dir.{stale}"
        ) from None
    return lock


def _has_locks(folder: Path) -> bool:
    """Some releases of filelock take a mount that has no `flock` for one on which the lock is held."""
    if sys.platform != "win32":
        import fcntl

        with (folder / "lock-probe").open("a+b") as probe:
            try:
                fcntl.flock(probe.fileno(), fcntl.LOCK_SH | fcntl.LOCK_NB)
            except OSError as error:
                return error.errno not in (errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP, errno.EINVAL)
    return True
