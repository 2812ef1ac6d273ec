"""Compressed files, and the members of zip and tar files. Nothing is unpacked under its name."""

import bz2
import gzip
import lzma
import os
import posixpath
import tarfile
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import lru_cache
from pathlib import Path
from typing import IO, Any, NamedTuple

from invindel import limits
from invindel.errors import InputError

_CHUNK = 1 << 23
_COMPRESSIONS: dict[tuple[bytes, ...], Callable[[Any], Any]] = {
    (b"\x1f\x8b",): gzip.open,
    (b"\xfd7zXZ\x00",): lzma.open,
    tuple(b"BZh%d1AY&SY" % level for level in range(1, 10)): bz2.open,
}
_DAMAGE = (EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, tarfile.TarError)


class _Archive(NamedTuple):
    """``stored`` gives the bytes that each member takes up."""

    stored: dict[str, int]
    open: Callable[[str], Any]


def describe(path: Path, member: str = "") -> str:
    """How messages name a file, or a member of an archive."""
    return f"{path}/{member}" if member else str(path)


@contextmanager
def _explained(name: str) -> Iterator[None]:
    damaged = InputError(f"{name}: is truncated or damaged. Download it again.")
    try:
        yield
    except _DAMAGE:
        raise damaged from None
    except OSError as error:
        # gzip and bzip2 report damage as an OSError without a number.
        unreadable = InputError(f"{name}: cannot be read ({error.strerror}).")
        raise (unreadable if error.errno else damaged) from None
    except (NotImplementedError, RuntimeError) as error:
        raise InputError(f"{name}: cannot be unpacked ({error}). Unpack it first.") from None


def _require_few(path: Path, members: int) -> None:
    if members > limits.ARCHIVE_MEMBERS:
        raise InputError(
            f"{path}: has over {limits.ARCHIVE_MEMBERS:,} members, the limit. Split it."
        )


def _zip(path: Path) -> _Archive:
    archive = zipfile.ZipFile(path)
    _require_few(path, len(archive.infolist()))
    files = (member for member in archive.infolist() if not member.is_dir())
    return _Archive({member.filename: member.compress_size for member in files}, archive.open)


def _tar(path: Path) -> _Archive:
    """A compressed stream cannot go back, so it is unpacked once, to a file without a name."""
    with path.open("rb") as handle:
        packed = _decompressor(handle) is not None
    plain: IO[bytes] = tempfile.TemporaryFile() if packed else path.open("rb")  # noqa: SIM115
    if packed:
        plain.writelines(chunks(path, "", limits.ARCHIVE))
        plain.seek(0)
    archive, members = tarfile.open(fileobj=plain, mode="r:"), {}  # noqa: SIM115
    for count, member in enumerate(archive, 1):
        _require_few(path, count)
        if member.isfile() or member.issym() or member.islnk():
            members[posixpath.normpath(member.name).lstrip("/")] = member
    # tarfile takes a damaged or missing header for the end.
    plain.seek(archive.offset)
    if plain.read(tarfile.BLOCKSIZE) != bytes(tarfile.BLOCKSIZE):
        raise tarfile.ReadError

    def extract(name: str) -> IO[bytes]:
        try:
            if handle := archive.extractfile(members[name]):
                return handle
        except KeyError:
            pass
        raise InputError(f"{describe(path, name)}: is a link to no file of the archive.")

    size = path.stat().st_size
    return _Archive({name: min(m.size or size, size) for name, m in members.items()}, extract)


@lru_cache(maxsize=4)
def _opened(path: Path, _version: tuple[int, ...]) -> _Archive:
    with path.open("rb") as handle:
        return _zip(path) if handle.read(2) == b"PK" and not _is_tar(path) else _tar(path)


def _archive(path: Path) -> _Archive:
    """Kept open, since reading the directory again for each member takes quadratic time."""
    with _explained(str(path)):
        status = path.stat()
        return _opened(path, (status.st_size, status.st_mtime_ns, os.getpid()))


def _is_tar(path: Path) -> bool:
    with unpacked(path) as handle:
        return bool(handle.read(262)[257:] == b"ustar")


def is_archive(path: Path) -> bool:
    """By its name or its content. Office documents are zip files too, but are not meant as such."""
    suffixes = [suffix.lower() for suffix in path.suffixes[-2:]]
    if {".zip", ".tar", ".tgz", ".tbz", ".tbz2", ".txz"}.intersection(suffixes):
        return suffixes[-1] not in (".md5", ".sha256", ".txt", ".log")
    try:
        return _is_tar(path) or (not suffixes and zipfile.is_zipfile(path))
    except InputError:
        return False


def members(path: Path) -> dict[str, int]:
    """The files in an archive, each with the bytes that it takes up."""
    return _archive(path).stored


@contextmanager
def stored(path: Path, member: str = "") -> Iterator[Any]:
    if member and member not in members(path):
        raise InputError(f"{path}: has no member {member}.")
    with (
        _explained(describe(path, member)),
        _archive(path).open(member) if member else path.open("rb") as handle,
    ):
        yield handle


def _decompressor(handle: Any) -> Callable[[Any], Any] | None:
    head = handle.peek(10)
    return next((read for marks, read in _COMPRESSIONS.items() if head.startswith(marks)), None)


@contextmanager
def unpacked(path: Path, member: str = "") -> Iterator[Any]:
    with stored(path, member) as handle, ExitStack() as layers:
        # Browsers sometimes compress a .gz download once more.
        for _ in range(2):
            if decompress := _decompressor(handle):
                handle = layers.enter_context(decompress(handle))
        yield handle


def chunks(path: Path, member: str, limit: int) -> Iterator[bytes]:
    """The unpacked content, as long as it keeps within the limits."""
    name, total = describe(path, member), 0
    too_large = InputError(f"{name}: is larger than the limit of {limit // 10**6:,} MB. Split it.")
    with unpacked(path, member) as handle:
        size = members(path)[member] if member else path.stat().st_size
        if not member and size > limit:
            raise too_large
        while chunk := handle.read(_CHUNK):
            total += len(chunk)
            if total > limit:
                raise too_large
            if total > max(limits.FREE_OF_RATIO, limits.COMPRESSION_RATIO * size):
                raise InputError(
                    f"{name}: unpacks to over {limits.COMPRESSION_RATIO} times its size, which is "
                    "the limit. If the file is genuine, decompress it first."
                )
            yield chunk
