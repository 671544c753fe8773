"""HDF5 with care: reading that never leaves the file or trusts its sizes, and writing that survives a full disk."""

import io
import math
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from counterpoise.files.errors import FilePath
from counterpoise.model import limits
from counterpoise.model.errors import DesignError

Node = Any
"""A file, group or dataset of h5py, which has no type hints."""

# Any other filter would make the library look for a plug-in and run it.
_BUILT_IN_FILTERS = (h5py.h5z.FILTER_DEFLATE, h5py.h5z.FILTER_SHUFFLE, h5py.h5z.FILTER_FLETCHER32)
_DAMAGE = (OSError, RuntimeError, KeyError, ValueError, TypeError, OverflowError, IndexError)


@contextmanager
def damage_reported() -> Iterator[None]:
    """The library has many ways to say that a file is damaged."""
    try:
        yield
    except DesignError:
        raise
    except _DAMAGE as error:
        raise DesignError(f"it is damaged ({' '.join(str(error).split())[:160]})") from error


class _Padded(io.FileIO):
    """A file that was cut short, as by a broken copy, seems whole and ends in zeros. The design at its start survives.

    Without this the library would refuse all of it. What is missing then fails its checksum.
    """

    def seek(self, offset: int, whence: int = io.SEEK_SET, /) -> int:
        if whence != io.SEEK_END:
            return super().seek(offset, whence)
        super().seek(0)
        head = self.read(36)
        stated = int.from_bytes(head[28:], "little") if head[8:11] == b"\x03\x08\x08" else 0
        return super().seek(max(super().seek(0, io.SEEK_END), min(stated, 2**36)) + offset)

    def readinto(self, buffer: Any, /) -> int:
        view = memoryview(buffer).cast("B")
        count = super().readinto(view) or 0
        view[count:] = bytes(len(view) - count)
        return len(view)


@contextmanager
def reading(path: FilePath) -> Iterator[Node]:
    # Through a Python file, the library takes no lock (which network drives refuse) and never sees the name.
    with _Padded(path) as raw:
        with damage_reported():
            file = h5py.File(raw, "r")
        with file:
            yield file


class _Forbearing(io.FileIO):
    """Keeps a failed write to itself. The library cannot close a file after one, and then crashes at exit."""

    failure: OSError | None = None

    def write(self, data: Any, /) -> int:
        view = memoryview(data).cast("B")
        size = len(view)
        try:
            while len(view) and self.failure is None:
                view = view[super().write(view) :]
        except OSError as error:
            self.failure = error
        return size

    def truncate(self, size: int | None = None, /) -> int:
        try:
            return super().truncate(size)
        except OSError as error:
            self.failure = self.failure or error
            return size or 0


@contextmanager
def writing(path: Path) -> Iterator[Node]:
    with _Forbearing(path, "w+") as raw:
        try:
            # This version of the format has checksums on all of its structure.
            with h5py.File(raw, "w", libver=("v110", "v110")) as file:
                yield file
        finally:
            if raw.failure is not None:
                raise raw.failure


def _member(group: Node, name: str, kind: type) -> Node:
    link = group.get(name, getlink=True)
    if link is None:
        raise DesignError(f"'{name}' is missing")
    if not isinstance(link, h5py.HardLink):
        raise DesignError(f"'{name}' is a link to somewhere else, which is never followed")
    if not isinstance(found := group[name], kind):
        raise DesignError(f"'{name}' is not a {kind.__name__.lower()}")
    return found


def subgroup(group: Node, name: str) -> Node:
    return _member(group, name, h5py.Group)


def dataset(group: Node, name: str, kinds: str, most_bytes: int = limits.UNPACKED_BYTES) -> Node:
    """A dataset that is safe to read, whose numpy kind is one of `kinds`."""
    found = _member(group, name, h5py.Dataset)
    layout = found.id.get_create_plist()
    if found.is_virtual or layout.get_external_count():
        raise DesignError(f"'{name}' keeps its data in another file, which is never read")
    if any(layout.get_filter(index)[0] not in _BUILT_IN_FILTERS for index in range(layout.get_nfilters())):
        raise DesignError(f"'{name}' is packed by a plug-in, which is never run")
    if found.shape is None or found.dtype.kind not in kinds:
        raise DesignError(f"'{name}' holds the wrong kind of data")
    size = max(math.prod(found.shape), math.prod(found.chunks or ())) * found.dtype.itemsize
    limits.within(size, most_bytes, f"unpacked bytes in '{name}'")
    return found


def fixed_text(text: str | list[str]) -> Any:
    """Strings of fixed length show their size before they are read, and do not rely on the file's unchecked heap."""
    data = np.char.encode(text, "utf-8") if isinstance(text, list) else np.array(text.encode())
    return data.astype(h5py.string_dtype("utf-8", max(data.itemsize, 1)))


def write_text(group: Node, name: str, text: str) -> None:
    limits.within(len(text.encode()), limits.FILE_BYTES, f"bytes in '{name}'")
    group.create_dataset(name, data=fixed_text(text)).attrs["crc32"] = np.uint32(zlib.crc32(text.encode()))


def read_text(group: Node, name: str) -> str:
    found = dataset(group, name, "SO", limits.FILE_BYTES)
    if found.shape or not isinstance(data := found[()], bytes):
        raise DesignError(f"'{name}' is not one piece of text")
    if "crc32" in found.attrs and attribute(found, "crc32") != zlib.crc32(data):
        raise DesignError(f"it is damaged: '{name}' does not match its checksum")
    return data.decode()


def attribute(node: Node, name: str) -> int | str | None:
    """A whole number or text; None if it is missing or anything else."""
    if name not in node.attrs or node.attrs.get_id(name).shape != ():
        return None
    value = node.attrs[name]
    if isinstance(value, bytes):
        return value.decode(errors="replace")
    return int(value) if isinstance(value, np.integer) else value if isinstance(value, str) else None
