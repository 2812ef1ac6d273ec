"""What commands say while they work: log lines, and progress."""

import logging
import time
from collections.abc import Iterable, Iterator, Sequence
from typing import TypeVar

# Every line meant for the user starts with this, so `invindel run` can pick it from the noise.
PREFIX = "invindel: "
log = logging.getLogger("invindel")
# The level of records whose arguments are a task, the items done, and their total.
PROGRESS = 15

_Item = TypeVar("_Item")
_QUIET_SECONDS, _SECONDS_BETWEEN = 1.0, 0.25
_WARNINGS_SHOWN = 10


def with_progress(items: Iterable[_Item], total: int, task: str) -> Iterator[_Item]:
    """The items, with a progress record now and then. A short task stays silent."""
    due = time.monotonic() + _QUIET_SECONDS
    for done, item in enumerate(items, 1):
        yield item
        if time.monotonic() >= due:
            due = time.monotonic() + _SECONDS_BETWEEN
            log.log(PROGRESS, "%s %d/%d", task, done, total)


def warn_of(notes: Sequence[str], listed_by: str) -> None:
    """The first few as warnings, and where to find the rest."""
    for note in notes[:_WARNINGS_SHOWN]:
        log.warning("%s.", note.removesuffix("."))
    if len(notes) > _WARNINGS_SHOWN:
        log.warning("%s lists %d more warnings.", listed_by, len(notes) - _WARNINGS_SHOWN)
