"""Intermediate files: zip archives of named, pickled values.

They are a cache, rebuilt whenever the code changes. Loading admits only this package's data
classes and numpy arrays, so that a result folder from elsewhere cannot run code.
"""

import dataclasses
import pickle
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from typing import Any

from invindel.files import replacing

_FOREIGN = {
    ("numpy", "dtype"),
    ("numpy", "ndarray"),
    ("numpy._core.multiarray", "_reconstruct"),
    ("numpy._core.multiarray", "scalar"),
    ("numpy._core.numeric", "_frombuffer"),
    ("pathlib", "PosixPath"),
    ("pathlib._local", "PosixPath"),
}


class _DataOnly(pickle.Unpickler):
    def find_class(self, module: str, name: str) -> Any:
        if (module, name) in _FOREIGN:
            return super().find_class(module, name)
        if module.startswith("invindel.") and "__" not in module and "." not in name:
            found = super().find_class(module, name)
            is_data = dataclasses.is_dataclass(found) or hasattr(found, "_fields")
            if is_data and found.__module__ == module:
                return found
        raise pickle.UnpicklingError(f"{module}.{name} is not data")


@contextmanager
def archive(path: Path) -> Iterator[Callable[[str, object], None]]:
    """Write an archive, through the function that this yields."""
    with replacing(path) as scratch, zipfile.ZipFile(scratch, "w") as members:
        yield lambda name, value: members.writestr(zipfile.ZipInfo(name), pickle.dumps(value, 5))


@lru_cache(maxsize=32)
def _opened(path: Path, _version: tuple[int, int]) -> zipfile.ZipFile:
    return zipfile.ZipFile(path)


def load(path: Path, name: str = "value") -> Any:
    status = path.stat()
    with _opened(path, (status.st_ino, status.st_mtime_ns)).open(name) as member:
        return _DataOnly(member).load()


def save(path: Path, value: object) -> None:
    with archive(path) as put:
        put("value", value)
