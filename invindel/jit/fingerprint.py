"""What a kernel's machine code depends on, as the key of its cache."""

import hashlib
from collections.abc import Callable, Iterator
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant)


def _globals(function: FunctionType) -> Iterator[object]:
    """The values that a function names, directly or through a module of its own package."""
    names, package = [*_names(function.__code__)], function.__module__.partition(".")[0]
    for name in names:
        value = function.__globals__.get(name)
        yield value
        if isinstance(value, ModuleType) and value.__name__.partition(".")[0] == package:
            yield from map(vars(value).get, names)


def _parts(value: object, seen: dict[object, None]) -> Iterator[object]:
    value = getattr(value, "py_func", value)
    if isinstance(value, FunctionType):
        yield value.__qualname__
        if value not in seen and not value.__module__.startswith(("numpy", "numba")):
            seen[value] = None
            yield from _parts((value.__code__, value.__defaults__, *_globals(value)), seen)
    elif isinstance(value, CodeType):
        yield value.co_code, value.co_names, value.co_varnames
        yield from _parts(value.co_consts, seen)
    elif isinstance(value, tuple):
        yield len(value), getattr(value, "_fields", None)
        for item in value:
            yield from _parts(item, seen)
    elif isinstance(value, np.ndarray):
        yield value.dtype, value.shape, value.tobytes()
    elif isinstance(value, type):
        yield value.__qualname__, getattr(value, "_fields", None)
    elif isinstance(value, ModuleType):
        yield value.__name__
    else:
        yield value


def reached(function: Callable[..., Any]) -> list[Any]:
    """The functions that a function calls, at any depth."""
    seen: dict[object, None] = {}
    for _ in _parts(function, seen):
        pass
    return [*seen][1:]


def fingerprint(function: Callable[..., Any]) -> str:
    """A hash of the code and the constants that a function reaches, in whatever file, and of the
    way in which it is compiled. Dates, paths and other functions do not count."""
    digest = hashlib.sha256(repr([*_parts(function, {})]).encode())
    for path in sorted(Path(__file__).parent.glob("*.py")):
        digest.update(path.read_bytes())
    return digest.hexdigest()
