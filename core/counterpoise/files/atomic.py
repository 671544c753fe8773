"""Writing a file so that its name always leads to a whole one: the old or the new."""

import glob
import os
import shutil
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from counterpoise.files.errors import FilePath, naming
from counterpoise.model.errors import DesignError

_ABANDONED_AFTER = 3600.0


@contextmanager
def replacing(path: FilePath) -> Iterator[Path]:
    """Yield a temporary path with the same suffix; what is written there takes the place of `path` in one step.

    A symbolic link stays a link, and permissions are kept. Any failure leaves the old file alone, and the system's
    errors come out as a `DesignError` that names `path`.
    """
    with naming(path, "saved"):
        target = Path(os.path.realpath(path))
        if target.exists() and not target.is_file():
            raise DesignError("cannot be saved: it is a folder or a device")
        if target.exists() and not (os.access(target, os.W_OK) and target.stat().st_mode & 0o222):
            raise DesignError("cannot be saved: the file is read-only; save under another name")
        prefix = f".{target.name[:40]}.saving-"
        _remove_abandoned(target.parent, prefix)
        temporary = target.with_name(prefix + os.urandom(6).hex() + Path(path).suffix)
        # A private file's contents must not be readable by others while they are being written.
        temporary.touch(0o600 if target.exists() else 0o666, exist_ok=False)
    try:
        with _system_errors(path):
            yield temporary
            with temporary.open("rb+") as written:
                os.fsync(written.fileno())
            _copy_permissions(target, temporary)
            _replace(temporary, target)
    finally:
        with suppress(OSError):
            temporary.unlink(missing_ok=True)


@contextmanager
def _system_errors(path: FilePath) -> Iterator[None]:
    """The writer's own errors are about the design, so they pass unchanged."""
    try:
        yield
    except OSError:
        with naming(path, "saved"):
            raise


def _remove_abandoned(folder: Path, prefix: str) -> None:
    """Clear away what killed saves of this file left behind."""
    with suppress(OSError):
        for leftover in folder.glob(glob.escape(prefix) + "*"):
            if time.time() - leftover.stat().st_mtime > _ABANDONED_AFTER:
                leftover.unlink()


def _copy_permissions(old: Path, new: Path) -> None:
    # Some network drives have no permissions to set, and only an administrator may give a file away.
    with suppress(OSError):
        status = old.stat()
        if sys.platform != "win32":
            for user, group in ((-1, status.st_gid), (status.st_uid, -1)):
                with suppress(OSError):
                    os.chown(new, user, group)
        shutil.copystat(old, new)
        os.utime(new)


def _replace(temporary: Path, target: Path) -> None:
    # On Windows a virus scanner or an indexer often holds a new file for a moment.
    for pause in (0.05, 0.1, 0.2, 0.4) if sys.platform == "win32" else ():
        with suppress(PermissionError):
            temporary.replace(target)
            return
        time.sleep(pause)
    temporary.replace(target)
    with suppress(OSError):
        folder = os.open(target.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)
