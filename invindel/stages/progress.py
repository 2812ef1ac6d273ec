"""Progress lines for stages that may take long."""

import time
from collections.abc import Iterable, Iterator
from typing import TypeVar

from invindel.stages.job import log

_Item = TypeVar("_Item")
_SECONDS_BETWEEN_LINES = 10


def with_progress(items: Iterable[_Item], total: int, task: str) -> Iterator[_Item]:
    """The items, with a line now and then. A short task stays silent."""
    last = time.monotonic()
    for done, item in enumerate(items, 1):
        yield item
        if done < total and time.monotonic() - last >= _SECONDS_BETWEEN_LINES:
            last = time.monotonic()
            log.info("%s: %d of %d.", task, done, total)
