"""Reading text as people save it, and writing files that are either whole or absent."""

import codecs
import errno
import hashlib
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from invindel import limits
from invindel.archives import chunks, stored, unpacked

NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
HEAD = 16_384
_UNFINISHED = ".invindel-part"
# UTF-32 first: its little-endian mark starts as that of UTF-16 does.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path, member: str = "", limit: int = limits.TABLE_FILE) -> bytes:
    """The content of a plain or compressed file, which may be a member of an archive."""
    return b"".join(chunks(path, member, limit))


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
    with unpacked(path, member) as handle:
        return decode(handle.read(HEAD))[0]


def checksum(path: Path, member: str = "") -> str:
    with stored(path, member) as handle:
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
