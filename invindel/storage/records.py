"""Dataclasses and named tuples as JSON, with the names and types that their classes declare.

A dataclass is an object. A list of named tuples in it is a table, ``{"columns", "rows"}``.
"""

import dataclasses
import json
import os
import sys
import zipfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from functools import cache, lru_cache
from pathlib import Path
from types import UnionType
from typing import Any, TypeVar, Union, get_args, get_origin, get_type_hints

from invindel.errors import InputError
from invindel.files import replacing

_Record = TypeVar("_Record")
_Convert = Callable[[Any], Any]


def _as_table(value: Any) -> Any:
    if type(value) in (list, tuple) and value and hasattr(value[0], "_fields"):
        return {"columns": value[0]._fields, "rows": value}
    return value


def _plain(value: Any) -> Any:
    if isinstance(value, bytes):
        return value.decode("latin-1")
    if dataclasses.is_dataclass(value):
        return {f.name: _as_table(getattr(value, f.name)) for f in dataclasses.fields(value)}
    return sorted(value) if isinstance(value, set | frozenset) else value.tolist()


@contextmanager
def _long_integers() -> Iterator[None]:
    """A set of genomes is an integer with a bit for each, and may pass Python's 4,300 digits."""
    limit = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)
    try:
        yield
    finally:
        sys.set_int_max_str_digits(limit)


def encode(record: object) -> bytes:
    with _long_integers():
        text = json.dumps(record, default=_plain, separators=(",", ":"), check_circular=False)
    return text.encode()


def _table_reader(row_type: Any, container: type) -> _Convert:
    """Converts a column at a time, as most need nothing."""
    names, hints = list(row_type._fields), get_type_hints(row_type)
    readers = [(i, read) for i, name in enumerate(names) if (read := _reader(hints[name]))]

    def read_table(rows: Any) -> Any:
        if isinstance(rows, dict):
            if rows["columns"] != names:
                raise ValueError(f"other columns than {', '.join(names)}")
            rows = rows["rows"]
        for index, read in readers:
            for row in rows:
                row[index] = read(row[index])
        return container([tuple.__new__(row_type, row) for row in rows])

    return read_table


def _same(value: Any) -> Any:
    return value


@cache
def _reader(hint: Any) -> _Convert | None:
    """What turns parsed JSON into a value of the type. None if it is one already."""
    origin, inner = get_origin(hint), get_args(hint)
    if hint in (str, int, float, bool, type(None), Any):
        return None
    if hint is bytes:
        return lambda text: text.encode("latin-1")
    if origin in (Union, UnionType):
        read = next(filter(None, map(_reader, inner)), None)
        return read and (lambda value: None if value is None else read(value))
    if dataclasses.is_dataclass(hint):
        readers = {name: _reader(own) or _same for name, own in get_type_hints(hint).items()}
        return lambda value: hint(**{k: readers[k](v) for k, v in value.items()})  # type: ignore[operator]
    if hasattr(hint, "_fields"):
        table = _table_reader(hint, list)
        return lambda row: table([row])[0]
    if origin in (dict, Mapping):
        key, item = inner[0], _reader(inner[1]) or _same
        return lambda value: {key(k): item(v) for k, v in value.items()}
    if origin is tuple and inner[-1] is not ...:
        parts = [_reader(own) or _same for own in inner]
        return lambda value: tuple(read(v) for read, v in zip(parts, value, strict=True))
    if origin in (tuple, list, set, frozenset, Sequence):
        container: Any = list if origin is Sequence else origin
        if hasattr(inner[0], "_fields"):
            return _table_reader(inner[0], container)
        each = _reader(inner[0])
        return (lambda value: container(map(each, value))) if each else container
    import numpy as np

    if np.ndarray not in (hint, origin, get_origin(getattr(origin, "__value__", None))):
        raise TypeError(f"{hint} has no form in JSON")
    return lambda value: np.array(value, None if value else np.int32)


@contextmanager
def expecting(path: Path, content: str) -> Iterator[None]:
    """Turns the errors of reading a wrong or damaged file into one message."""
    try:
        yield
    except InputError:
        raise
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}).") from None
    except (ValueError, LookupError, TypeError, AttributeError, EOFError, zipfile.BadZipFile):
        raise InputError(f"{path}: is not {content}, or is from another version.") from None


@lru_cache(maxsize=64)
def _opened(path: Path, _version: tuple[int, ...]) -> zipfile.ZipFile:
    return zipfile.ZipFile(path)


def open_archive(path: Path) -> zipfile.ZipFile:
    """Kept open, since genomes are read in turn from many parts that each list many."""
    status = path.stat()
    return _opened(path.absolute(), (status.st_ino, status.st_size, status.st_mtime_ns))


def load(kind: type[_Record], path: Path, member: str, written_by: str) -> _Record:
    """A record from a file, or from a member of a zip file."""
    read = _reader(kind) or _same  # type: ignore[arg-type]
    with expecting(path, f"a file of `invindel {written_by}`"), _long_integers():
        record: _Record = read(
            json.loads(open_archive(path).read(member) if member else path.read_bytes())
        )
    return record


def save(record: object, path: Path) -> None:
    with replacing(path) as scratch:
        scratch.write_bytes(encode(record))


@dataclasses.dataclass(frozen=True)
class Members:
    """Called with a name and bytes, it adds a member to a zip file. That holds no time."""

    _file: zipfile.ZipFile

    def __call__(self, name: str, data: bytes) -> None:
        self._file.writestr(zipfile.ZipInfo(name), data)

    def load(self, kind: type[_Record], name: str) -> _Record:
        record: _Record = (_reader(kind) or _same)(json.loads(self._file.read(name)))  # type: ignore[arg-type]
        return record


@contextmanager
def archive(path: Path) -> Iterator[Members]:
    with replacing(path) as scratch, zipfile.ZipFile(scratch, "w") as members:
        yield Members(members)


@contextmanager
def scratch_file(path: Path) -> Iterator[Path]:
    """A name beside ``path`` for a file that is removed after use, or as unfinished later."""
    scratch = path.with_name(f".{path.name}.{os.getpid()}.invindel-part")
    try:
        yield scratch
    finally:
        # Windows cannot remove a file that is still open.
        with suppress(OSError):
            scratch.unlink()


class OnDemand(Sequence[Any]):
    """Items that are read each time they are asked for, so that only one is held."""

    def __init__(self, count: int, read: Callable[[int], Any]) -> None:
        self._count, self._read = count, read

    def __len__(self) -> int:
        return self._count

    def __getitem__(self, index: Any) -> Any:
        return self._read(range(self._count)[index])
