"""Compilation settings that all kernels share."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numpy.typing import NDArray

Array = NDArray[Any]
_Function = TypeVar("_Function", bound=Callable[..., Any])


def kernel(function: _Function) -> _Function:
    """Compile a function that Python calls. It is cached on disk and releases the GIL."""
    options = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    try:
        return cast(_Function, numba.njit(cache=True, **options)(function))
    except RuntimeError:
        # Neither the install nor the home folder is writable.
        return cast(_Function, numba.njit(**options)(function))


def inner(function: _Function) -> _Function:
    """Compile a function that only kernels call; with no Python wrapper it compiles faster."""
    compiled = numba.extending.register_jitable(error_model="numpy", no_cfunc_wrapper=True)
    return cast(_Function, compiled(function))
