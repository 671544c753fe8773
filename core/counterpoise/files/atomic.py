"""Writing a file so that its name always leads to a whole one: the old or the new."""

import errno
import glob
import os
import shutil
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

from counterpoise.files.errors import FileBusyError, FilePath, naming
from counterpoise.files.paths import any_length, hide, real_path
from counterpoise.model.errors import DesignError

_ABANDONED_AFTER = 3600.0
_NOT_STORED = (errno.EIO, errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_PAUSES = (0.5, 1.0, 2.0, 4.0, 0.0)
"""Seconds between tries to keep the fruit of long work. A backup or a synchronised folder lets go within them."""


@contextmanager
def replacing(path: FilePath) -> Iterator[Path]:
    """Yield a temporary path with the same suffix; what is written there takes the place of `path` in one step.

    A symbolic link stays a link, and permissions are kept. Any failure leaves the old file alone, and the system's
    errors come out as a `DesignError` that names `path`.
    """
    with naming(path, "saved"):
        target = real_path(path)
        if target.exists() and not target.is_file():
            raise DesignError("cannot be saved: it is a folder or a device")
        if target.exists() and not (os.access(target, os.W_OK) and target.stat().st_mode & 0o222):
            raise DesignError("cannot be saved: the file is read-only; save under another name")
        prefix = f".{target.name[:40]}.saving-"
        _remove_abandoned(target.parent, prefix)
        temporary = holder = target.with_name(prefix + os.urandom(6).hex() + Path(path).suffix)
        if sys.platform == "win32":
            # Windows does not let a hidden file be written afresh, so a folder is hidden in its stead.
            holder.mkdir()
            hide(holder)
            temporary = holder / f"new{holder.suffix}"
    try:
        with _system_errors(path):
            # A private file's contents must not be readable by others while they are being written.
            temporary.touch(0o600 if target.exists() else 0o666, exist_ok=False)
            yield temporary
            _flush(temporary)
            _copy_permissions(target, temporary)
            _replace(temporary, target, path)
    finally:
        _remove(holder)


def patiently(write: Callable[[FilePath], object], path: FilePath) -> None:
    """For the results of long work: wait for another program to close the file, and failing that write beside it."""
    for pause in _PAUSES:
        with suppress(FileBusyError):
            write(path)
            return
        time.sleep(pause)
    others = (Path(path).with_stem(f"{Path(path).stem} ({number})") for number in count(2))
    write(spare := next(other for other in others if not any_length(other).exists()))
    raise FileBusyError(f"{os.fspath(path)}: it is open in another program, so the results are in {spare}")


def _remove(temporary: Path) -> None:
    with suppress(OSError):
        if temporary.is_dir():
            shutil.rmtree(temporary)
        else:
            temporary.unlink()


def _flush(temporary: Path) -> None:
    """Many network and cloud drives cannot be asked to. Only word that the data were not stored counts."""
    try:
        with temporary.open("rb+") as file:
            os.fsync(file.fileno())
    except OSError as error:
        if error.errno in _NOT_STORED:
            raise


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
                _remove(leftover)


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


def _replace(temporary: Path, target: Path, path: FilePath) -> None:
    # On Windows a virus scanner or an indexer often holds a new file for a moment.
    for pause in (0.05, 0.1, 0.2, 0.4, 0.0) if sys.platform == "win32" else (0.0,):
        try:
            temporary.replace(target)
            break
        except OSError as error:
            if not isinstance(error, PermissionError) and error.errno not in (errno.EBUSY, errno.ETXTBSY):
                raise
        time.sleep(pause)
    else:
        cause = "it is open in another program, or permission is denied; close it there, or save under another name"
        raise FileBusyError(f"{os.fspath(path)}: cannot be saved: {cause}")
    with suppress(OSError):
        folder = os.open(target.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)
