"""Compilation settings that all kernels share."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numpy.typing import NDArray

Array = NDArray[Any]
_Function = TypeVar("_Function", bound=Callable[..., Any])


@contextmanager
def _turn(path: Path) -> Iterator[None]:
    """Of several jobs that start together, one compiles and the others load its result."""
    with ExitStack() as stack:
        # Without locks, on Windows or some network disks, each job just compiles for itself.
        with suppress(ImportError, OSError):
            import fcntl

            fcntl.flock(stack.enter_context(path.open("a")), fcntl.LOCK_EX)
        yield


def kernel(function: _Function) -> _Function:
    """Compile a function that Python calls. It is cached on disk and releases the GIL."""
    options = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    try:
        dispatcher = numba.njit(cache=True, **options)(function)
    except RuntimeError:
        # Neither the install nor the home folder is writable.
        return cast(_Function, numba.njit(**options)(function))
    compile_alone = dispatcher.compile

    def compile_in_turn(signature: Any) -> Any:
        with _turn(Path(dispatcher.stats.cache_path, f"{function.__name__}.lock")):
            return compile_alone(signature)

    dispatcher.compile = compile_in_turn
    return cast(_Function, dispatcher)


def inner(function: _Function) -> _Function:
    """Compile a function that only kernels call; with no Python wrapper it compiles faster."""
    compiled = numba.extending.register_jitable(error_model="numpy", no_cfunc_wrapper=True)
    return cast(_Function, compiled(function))
