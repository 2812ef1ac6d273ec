"""Reading text as people save it, and writing files that are either whole or absent."""

import codecs
import errno
import gzip
import hashlib
import os
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import lru_cache
from pathlib import Path
from typing import IO, Any

from invindel import limits
from invindel.errors import InputError

NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_CHUNK = 1 << 23
_HEAD = 16_384
_UNFINISHED = ".invindel-part"
# UTF-32 first: its little-endian mark starts as that of UTF-16 does.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def describe(path: Path, member: str = "") -> str:
    """How messages name a file, or a member of a zip file."""
    return f"{path}/{member}" if member else str(path)


@lru_cache(maxsize=4)
def _archive(path: Path, _version: tuple[int, ...]) -> zipfile.ZipFile:
    return zipfile.ZipFile(path)


def open_zip(path: Path) -> zipfile.ZipFile:
    """Kept open, since reading the directory again for each member takes quadratic time."""
    status = path.stat()
    try:
        return _archive(path, (status.st_size, status.st_mtime_ns, os.getpid()))
    except zipfile.BadZipFile:
        raise InputError(f"{path}: is a truncated or damaged zip. Download it again.") from None


@contextmanager
def _stored(path: Path, member: str) -> Iterator[Any]:
    name = describe(path, member)
    try:
        with open_zip(path).open(member) if member else path.open("rb") as handle:
            yield handle
    except (EOFError, zlib.error, gzip.BadGzipFile, zipfile.BadZipFile):
        raise InputError(f"{name}: is truncated or damaged. Download it again.") from None
    except OSError as error:
        raise InputError(f"{name}: cannot be read ({error.strerror}).") from None
    except (NotImplementedError, RuntimeError) as error:
        raise InputError(f"{name}: cannot be unpacked ({error}). Unzip it first.") from None


@contextmanager
def _unpacked(path: Path, member: str) -> Iterator[Any]:
    with _stored(path, member) as handle, ExitStack() as layers:
        # Browsers sometimes compress a .gz download once more.
        for _ in range(2):
            if handle.peek(2)[:2] == b"\x1f\x8b":
                handle = layers.enter_context(gzip.open(handle))
        yield handle


def read_bytes(path: Path, member: str = "", limit: int = limits.TABLE_FILE) -> bytes:
    """The content of a plain or gzipped file, which may be a member of a zip file."""
    name, chunks, total = describe(path, member), [], 0
    too_large = InputError(f"{name}: is larger than the limit of {limit // 10**6:,} MB. Split it.")
    with _unpacked(path, member) as handle:
        stored = open_zip(path).getinfo(member).compress_size if member else path.stat().st_size
        if stored > limit:
            raise too_large
        while chunk := handle.read(_CHUNK):
            chunks.append(chunk)
            total += len(chunk)
            if total > limit:
                raise too_large
            if total > max(limits.FREE_OF_RATIO, limits.COMPRESSION_RATIO * stored):
                raise InputError(
                    f"{name}: unpacks to over {limits.COMPRESSION_RATIO} times its size, which is "
                    "the limit. If the file is genuine, decompress it first."
                )
    return b"".join(chunks)


def _as_legacy(error: Any) -> tuple[str, int]:
    """Only the bytes that are not UTF-8, since a file may have been edited in both."""
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("invindel-legacy", _as_legacy)


def decode(data: bytes) -> tuple[str, bool]:
    """Text with Unix line ends, and whether some had to be taken for Windows-1252."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "")
    head = data[:200]
    if not encoding and 3 * head.count(0) > len(head):
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    guessed = False
    try:
        text = data.decode(encoding or "utf-8", "replace" if encoding else "strict")
    except UnicodeDecodeError:
        text, guessed = data.decode("utf-8", "invindel-legacy"), True
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    # Joining files leaves their marks in the middle. DOS programs end a file with Ctrl-Z.
    return text.replace("\ufeff", "").removesuffix("\x1a"), guessed


def decode_noting(data: bytes, path: Path, notes: list[str]) -> str:
    """For files whose text becomes ids and paths, where a wrong guess should show."""
    text, guessed = decode(data)
    if guessed and (word := re.search(r"\w*[^\x00-\x7f]\w*", text)):
        notes.append(
            f"{path}: is not UTF-8, and is read as Windows-1252. If {word[0]!r} looks wrong, "
            "save it as UTF-8"
        )
    return text


def read_text(path: Path, member: str = "", limit: int = limits.TABLE_FILE) -> str:
    return decode(read_bytes(path, member, limit))[0]


def read_head(path: Path, member: str = "") -> str:
    """Enough of the start of a file to tell its format."""
    with _unpacked(path, member) as handle:
        return decode(handle.read(_HEAD))[0]


def checksum(path: Path, member: str = "") -> str:
    with _stored(path, member) as handle:
        return hashlib.file_digest(handle, "sha256").hexdigest()


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A scratch path that takes the place of ``path`` if the block ends without an error."""
    scratch = path.with_name(f".{path.name}.{os.getpid()}{_UNFINISHED}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield scratch
            scratch.replace(path)
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as error:
        if error.errno not in NO_ROOM:
            raise
        raise OSError(
            f"{path.absolute()}: cannot be written ({error.strerror}). Make room and run again."
        ) from None


def remove_unfinished(folder: Path) -> None:
    """Clear away the scratch files of killed processes."""
    for path in folder.glob(f".*{_UNFINISHED}"):
        path.unlink(missing_ok=True)


@contextmanager
def writing(path: Path) -> Iterator[IO[str]]:
    with replacing(path) as scratch, scratch.open("w", encoding="utf-8", newline="") as handle:
        yield handle
