"""`invindel init`: a commented study and sample sheet to start from."""

import argparse
import shlex
from pathlib import Path

from invindel.cli.options import Commands


def register(commands: Commands) -> None:
    parser = commands.add_parser("init", help="write a commented study and sample sheet")
    parser.add_argument("folder", nargs="?", type=Path, default=Path(), help="default: this one")
    parser.add_argument(
        "--genomes",
        nargs="+",
        type=Path,
        metavar="FILES_OR_DIRS",
        help="what the sheet lists; default: the genome files in the folder",
    )
    parser.set_defaults(handler=_init)


def _init(arguments: argparse.Namespace) -> None:
    from invindel.study.templates import write_study

    study, sheet, rows = write_study(arguments.folder, arguments.genomes)
    quoted = shlex.quote(str(study))
    print(f"Wrote {study} and {sheet}, which lists {rows} files. Edit them, then:")
    print(f"  invindel check {quoted}\n  invindel run --configfile {quoted}")
