"""`invindel check`: every problem of a study at once, without running it."""

import argparse
import sys
from pathlib import Path

from invindel.cli.options import Commands, positive
from invindel.errors import InputError
from invindel.terminal import PREFIX


def register(commands: Commands) -> None:
    parser = commands.add_parser("check", help="list the problems of a study, without running it")
    parser.add_argument(
        "paths", nargs="*", metavar="STUDY_OR_GENOMES", help="default: study.yaml, in this folder"
    )
    parser.add_argument("--configfile", type=Path, help="the study, as YAML")
    parser.add_argument("--cores", type=positive, help="default: all")
    parser.set_defaults(handler=_check)


def _check(arguments: argparse.Namespace) -> None:
    from invindel.study.checking import check_study
    from invindel.study.loading import STUDY_FILE, STUDY_SUFFIXES

    files = [Path(path) for path in arguments.paths if path.lower().endswith(STUDY_SUFFIXES)]
    genomes = [path for path in arguments.paths if Path(path) not in files]
    files += [arguments.configfile] if arguments.configfile else []
    if not files and not genomes:
        files = [Path(STUDY_FILE)]
    findings = check_study(files, {"genomes": genomes} if genomes else {}, arguments.cores)
    for warning in findings.warnings:
        print(f"{PREFIX}warning: {warning}", file=sys.stderr)
    sys.stdout.writelines(f"{fact}\n" for fact in findings.facts)
    if findings.problems:
        raise InputError("\n".join(findings.problems))
    print("The study is ready to run.")
