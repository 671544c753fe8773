"""Messages that name the file at fault."""

import errno
import os
from collections.abc import Iterator
from contextlib import contextmanager

from counterpoise.model.errors import DesignError

FilePath = str | os.PathLike[str]

_CAUSES = {
    errno.ENOENT: "there is no such file or folder",
    errno.ENOTDIR: "there is no such folder",
    errno.EISDIR: "it is a folder",
    errno.ENOSPC: "the disk is full",
    errno.EFBIG: "the disk takes no file of this size",
    errno.EDQUOT: "the disk quota is used up",
    errno.EROFS: "the disk is read-only",
    errno.EACCES: "permission is denied; it may be read-only, or open in another program",
    errno.EPERM: "permission is denied; it may be read-only, or open in another program",
}


class FileError(DesignError):
    """A `DesignError` whose message already begins with the file's name."""


@contextmanager
def naming(path: FilePath, action: str = "read") -> Iterator[None]:
    """Put the file's name before any message, and turn the system's errors into plain words."""
    try:
        yield
    except FileError:
        raise
    except DesignError as error:
        raise FileError(f"{os.fspath(path)}: {error}", error.items) from None
    except OSError as error:
        cause = _CAUSES.get(error.errno or 0) or error.strerror or error
        raise FileError(f"{os.fspath(path)}: cannot be {action}: {cause}") from error
