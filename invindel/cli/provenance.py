"""`invindel provenance`: the record of how results were made, with their checksums."""

import argparse
import json
from pathlib import Path

from invindel.cli import options
from invindel.errors import InputError
from invindel.files import remove_unfinished
from invindel.terminal import log


def register(commands: options.Commands) -> None:
    purpose = "record versions, settings, inputs and the checksums of results"
    parser = options.add_step(commands, "provenance", purpose, _provenance)
    parser.add_argument("decisions", type=Path, help="from `invindel markers --decisions`")
    parser.add_argument(
        "--settings", default="{}", metavar="JSON", help="the settings that are not the defaults"
    )
    parser.add_argument(
        "--results", type=Path, nargs="+", default=[], metavar="FILE", help="take their checksums"
    )
    parser.add_argument(
        "--output",
        type=Path,
        default=Path("provenance.json"),
        metavar="FILE",
        help="default: provenance.json",
    )
    parser.add_argument(
        "--inventory",
        type=Path,
        metavar="FILE",
        help="list the results here too, and remove unchanged ones that only its last list has",
    )


def _provenance(arguments: argparse.Namespace) -> None:
    from invindel.engine.terms import resolve_repeats
    from invindel.storage import provenance
    from invindel.study.settings import PLACE_SETTINGS, complete, path_settings

    try:
        given = dict(json.loads(arguments.settings))
    except (ValueError, TypeError):
        raise InputError('--settings takes a JSON object, such as {"model": "dcj"}.') from None
    settings = {k: v for k, v in complete(given, "--settings").items() if k not in PLACE_SETTINGS}
    keys = ("programs", "orthologs", "topology", "inputs")
    decisions, outdir = provenance.read_record(arguments.decisions, *keys), arguments.output.parent
    repeats = resolve_repeats(settings["repeats"], decisions["orthologs"]["method"] == "given")
    record = provenance.describe_run(decisions, settings, path_settings(), repeats)
    if arguments.results:
        record["results"] = provenance.checksums(outdir, arguments.results)
    if arguments.inventory:
        provenance.remove_outdated(outdir, arguments.inventory, record.get("results", {}))
        provenance.write_record(arguments.inventory, {"results": record.get("results", {})})
        for folder in {path.parent for path in (arguments.inventory, *arguments.results)}:
            remove_unfinished(folder)
    provenance.write_record(arguments.output, record)
    if arguments.results:
        log.info("Results are in %s", outdir.resolve())
