"""`invindel explain`: the formula and one shortest scenario of a pair."""

import argparse
import json
from pathlib import Path

from invindel.cli.options import Commands
from invindel.engine.terms import REPEATS


def register(commands: Commands) -> None:
    parser = commands.add_parser("explain", help="show the events that separate two genomes")
    parser.add_argument("source", type=Path, help="a study's output folder, or a gene-order file")
    parser.add_argument(
        "ids", nargs="*", metavar="GENOME", help="from, and to; not needed if there are only two"
    )
    parser.add_argument("--format", choices=("text", "json"), default="text")
    parser.add_argument(
        "--figure",
        type=Path,
        action="append",
        default=[],
        metavar="FILE",
        help="also draw the pair, as .svg, .pdf or .png; may be repeated",
    )
    parser.add_argument(
        "--topology",
        choices=("auto", "circular", "linear"),
        default="auto",
        help="for a gene-order file; auto takes orders that end in '|' or '$' as linear",
    )
    parser.add_argument(
        "--repeats",
        choices=REPEATS,
        help="for a gene-order file; how copies of a marker are matched (default: maximal)",
    )
    parser.set_defaults(handler=_explain)


def _explain(arguments: argparse.Namespace) -> None:
    from invindel.report.pair.explanation import explain
    from invindel.report.pair.record import as_record
    from invindel.report.pair.source import load_source
    from invindel.report.pair.text import as_lines

    if arguments.figure:
        from invindel.report.pair import figure

        for path in arguments.figure:
            figure.check_format(path)
    source = load_source(arguments.source, arguments.ids, arguments.topology, arguments.repeats)
    pair = explain(source)
    if arguments.figure:
        figure.save_figures(pair, arguments.figure)
    record = as_record(pair)
    if arguments.format == "json":
        print(json.dumps(record, indent=2))
    else:
        print(*as_lines(record), sep="\n")
