"""Where a command's messages go: the terminal, a progress bar, and a log file."""

import logging
import os
import shutil
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from invindel.terminal import PREFIX, PROGRESS, log

# With this variable set, jobs print their progress as lines, from which `invindel run` draws.
RELAYED = "INVINDEL_RELAY_PROGRESS"
PROGRESS_PREFIX = f"{PREFIX}progress: "
_BAR = 30


class Terminal:
    """Lines on standard error, with a bar below them while there is progress to show."""

    def __init__(self) -> None:
        self._drawn = False

    def clear(self) -> None:
        sys.stderr.write("\r\x1b[K" * self._drawn)
        self._drawn = False

    def say(self, text: str) -> None:
        self.clear()
        print(text, file=sys.stderr, flush=True)

    def draw(self, progress: str) -> None:
        """``progress`` is a task followed by "done/total"."""
        task, _, count = progress.rpartition(" ")
        done, _, total = count.partition("/")
        if sys.stderr.isatty() and done.isdecimal() and total.isdecimal() and int(total):
            share = int(done) / int(total)
            text = f"{task} [{'#' * int(_BAR * share):-<{_BAR}}] {share:.0%}"
            self.clear()
            print(text[: shutil.get_terminal_size().columns - 1], end="", file=sys.stderr)
            sys.stderr.flush()
            self._drawn = True


class _ForTheUser(logging.Handler):
    def __init__(self, in_workflow: bool) -> None:
        super().__init__(PROGRESS)
        self.terminal, self._in_workflow = Terminal(), in_workflow

    def emit(self, record: logging.LogRecord) -> None:
        text = record.getMessage()
        if record.levelno == PROGRESS:
            if os.environ.get(RELAYED):
                self.terminal.say(PROGRESS_PREFIX + text)
            elif not self._in_workflow:
                self.terminal.draw(text)
        # An error reaches the terminal once, from main.
        elif record.levelno < logging.ERROR:
            self.terminal.say(PREFIX + "warning: " * (record.levelno == logging.WARNING) + text)


def _usage() -> str:
    with suppress(ImportError):
        import resource

        used = [resource.getrusage(who) for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)]
        megabytes = max(u.ru_maxrss for u in used) / (1e6 if sys.platform == "darwin" else 1e3)
        return f"{sum(u.ru_utime + u.ru_stime for u in used):.1f} s CPU, {megabytes:.0f} MB"
    return f"{time.process_time():.1f} s CPU"


@contextmanager
def logging_to(path: Path | None) -> Iterator[None]:
    """The file also gets details, and at the end the CPU time and the peak memory."""
    user = _ForTheUser(in_workflow=path is not None)
    handlers: list[logging.Handler] = [user]
    if path:
        path.parent.mkdir(parents=True, exist_ok=True)
        handlers.append(logging.FileHandler(path, "w", "utf-8", errors="backslashreplace"))
        handlers[1].setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(message)s"))
        handlers[1].addFilter(lambda record: record.levelno != PROGRESS)
    before = log.handlers, log.propagate, log.level, logging.raiseExceptions
    # On a full disk, the error that matters is the command's own.
    log.handlers, log.propagate, logging.raiseExceptions = handlers, False, False
    log.setLevel(logging.DEBUG)
    try:
        log.debug("started")
        yield
        log.debug("finished with %s", _usage())
    except Exception as error:
        log.error("%s", error, exc_info=not isinstance(error, ValueError))
        raise
    finally:
        user.terminal.clear()
        log.handlers, log.propagate, level, logging.raiseExceptions = before
        log.setLevel(level)
        with suppress(OSError):
            handlers[-1].close()
