"""`invindel stage`: one job of the workflow. Private; the rules call it."""

import argparse
import gc
import json
import logging
import sys
from importlib import import_module
from pathlib import Path

from invindel.cli.options import Commands, positive
from invindel.stages.job import PREFIX, Job, log
from invindel.stages.ownership import claim


def register(commands: Commands) -> None:
    parser = commands.add_parser("stage")
    parser.add_argument("stage", help="module and function in invindel.stages, as genomes.extract")
    parser.add_argument("--settings", type=Path, required=True)
    parser.add_argument("--work", type=Path, required=True)
    parser.add_argument("--log", type=Path, required=True)
    parser.add_argument("--batch", default="0")
    parser.add_argument("--threads", type=positive, default=1)
    parser.set_defaults(handler=_run_stage)


class _ForTheUser(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        return PREFIX + "warning: " * (record.levelno == logging.WARNING) + record.getMessage()


def _usage() -> str:
    import resource

    used = resource.getrusage(resource.RUSAGE_SELF)
    megabytes = used.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    return f"{used.ru_utime + used.ru_stime:.1f} s CPU, {megabytes:.0f} MB"


def _run_stage(arguments: argparse.Namespace) -> None:
    terminal = logging.StreamHandler()
    terminal.setFormatter(_ForTheUser())
    # Errors reach the terminal once, from main.
    terminal.addFilter(lambda record: logging.INFO <= record.levelno < logging.ERROR)
    arguments.log.parent.mkdir(parents=True, exist_ok=True)
    file = logging.FileHandler(arguments.log, "w", encoding="utf-8")
    file.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(message)s"))
    log.handlers, log.propagate = [terminal, file], False
    log.setLevel(logging.DEBUG)
    # On a full disk, the error that matters is the stage's own.
    logging.raiseExceptions = False
    # Stages make millions of objects and few cycles, so collecting often only costs time.
    gc.set_threshold(500_000, 100, 100)

    module, _, function = arguments.stage.partition(".")
    settings = json.loads(arguments.settings.read_text(encoding="utf-8"))
    log.debug("started %s", arguments.stage)
    try:
        claim(arguments.work, settings["owner"])
        run = getattr(import_module(f"invindel.stages.{module}"), function)
        run(Job(arguments.work, settings, arguments.batch, arguments.threads))
    except Exception as error:
        log.error("%s", error, exc_info=not isinstance(error, ValueError))
        raise
    log.debug("finished with %s", _usage())
    # Spares the collection at exit.
    gc.freeze()
