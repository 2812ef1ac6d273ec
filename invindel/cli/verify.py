"""`invindel verify`: whether a folder holds the results of one finished run."""

import argparse
from pathlib import Path

from invindel.cli.options import Commands
from invindel.errors import InputError


def register(commands: Commands) -> None:
    parser = commands.add_parser("verify", help="compare results with the checksums of their run")
    parser.add_argument("results", type=Path, help="a study's output folder")
    parser.set_defaults(handler=_verify)


def _verify(arguments: argparse.Namespace) -> None:
    from invindel.storage.provenance import changed, read_record

    folder = arguments.results
    if not (folder / "provenance.json").is_file():
        raise InputError(f"{folder}: has no provenance.json, so no run has finished here.")
    recorded = read_record(folder / "provenance.json").get("results")
    if not isinstance(recorded, dict):
        raise InputError(f"{folder}: its provenance.json has no checksums. Run the study again.")
    if names := changed(folder, recorded):
        raise InputError(
            f"{folder}: changed or missing since the last finished run: {', '.join(names)}. "
            "Run the study again."
        )
    print(f"All {len(recorded)} results in {folder} are from one finished run.")
