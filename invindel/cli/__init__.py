"""The `invindel` command. Each subcommand imports what it needs only when it runs."""

import argparse
import io
import os
import pkgutil
import sys
from collections.abc import Sequence
from importlib import import_module

from invindel import __version__
from invindel.errors import InputError
from invindel.stages.job import PREFIX


def report(error: Exception) -> None:
    for message in str(error).splitlines():
        print(f"{PREFIX}error: {message}", file=sys.stderr)


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="invindel", description="Inversion-indel distances and trees from annotated genomes."
    )
    parser.add_argument("--version", action="version", version=f"invindel {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for found in pkgutil.iter_modules(__path__):
        if register := getattr(import_module(f"{__name__}.{found.name}"), "register", None):
            register(commands)
    arguments = parser.parse_args(argv)
    if isinstance(sys.stdout, io.TextIOWrapper):
        # Ids are the same bytes as in the result files, whatever the locale.
        sys.stdout.reconfigure(encoding="utf-8", errors="surrogateescape")
    try:
        return int(arguments.handler(arguments) or 0)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except (InputError, OSError) as error:
        report(error)
        return 2
    except KeyboardInterrupt:
        return 130
