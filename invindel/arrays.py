"""The type of an array, for modules that must load without the compiler."""

from typing import Any

from numpy.typing import NDArray

Array = NDArray[Any]
