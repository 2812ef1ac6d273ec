"""`invindel download`: a study's accessions, from NCBI."""

import argparse
from dataclasses import dataclass
from pathlib import Path

from invindel.cli.options import Commands, add_settings, add_step, given_settings
from invindel.genomes.summary import Unusable
from invindel.terminal import log


@dataclass(frozen=True)
class Downloads:
    unavailable: list[Unusable]


def register(commands: Commands) -> None:
    parser = add_step(commands, "download", "fetch the accessions that are not on disk", _download)
    parser.add_argument(
        "--output", type=Path, metavar="FILE", help="list those that NCBI does not have, as JSON"
    )
    add_settings(parser, "accessions", "samples", "download_dir", "unusable")


def _download(arguments: argparse.Namespace) -> None:
    from invindel.storage.records import save
    from invindel.study.loading import load_study
    from invindel.study.reading import download_missing

    study = load_study([], {**given_settings(arguments), "outdir": "."})
    missing = {s.path for s in study.sources if s.accessions and not s.path.exists()}
    unavailable = download_missing(study.sources, study.settings["unusable"] == "skip")
    if arguments.output:
        save(Downloads(unavailable), arguments.output)
    log.info("Downloaded %d genomes from NCBI.", sum(path.exists() for path in missing))
