"""Arguments that several subcommands share."""

import argparse
import os
import re
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from invindel.errors import InputError

if TYPE_CHECKING:
    Commands: TypeAlias = argparse._SubParsersAction[argparse.ArgumentParser]
else:
    Commands = object

# Marks the arguments that are settings of a study.
_SETTING = "setting:"


class Part(NamedTuple):
    """One of several jobs that share a step's work. They count from 1."""

    number: int
    of: int

    def share(self, total: int) -> range:
        return range(total * (self.number - 1) // self.of, total * self.number // self.of)


def positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number of 1 or more")
    return int(text)


def _part(text: str) -> Part:
    found = re.fullmatch(r"([0-9]+)/([0-9]+)", text)
    if not found or not 1 <= int(found[1]) <= int(found[2]):
        raise argparse.ArgumentTypeError(f"{text!r} is not of the form 2/5")
    return Part(int(found[1]), int(found[2]))


def add_step(
    commands: Commands, name: str, purpose: str, handler: Callable[[argparse.Namespace], None]
) -> argparse.ArgumentParser:
    """The parser of a command that is a rule of the workflow."""
    parser = commands.add_parser(name, help=purpose, description=f"{purpose.capitalize()}.")
    parser.set_defaults(handler=handler)
    return parser


def add_cores(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--cores", type=positive, help="default: all")


def add_outdir(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--outdir", type=Path, default=Path(), help="default: this folder")


def add_orders(parser: argparse.ArgumentParser) -> None:
    """How to read and match the gene orders."""
    from invindel.engine.terms import MAXIMAL, REPEATS

    parser.add_argument("--matching", type=Path, metavar="FILE", help="the orders' matching.tsv")
    parser.add_argument(
        "--repeats",
        choices=REPEATS,
        default=MAXIMAL,
        help="match the copies of a marker that share a site, as a study of annotated genomes "
        "does, or as many as can be (default)",
    )


def add_parts(parser: argparse.ArgumentParser, work: str, own_output: bool = True) -> None:
    group = parser.add_argument_group("sharing the work between jobs")
    either = group.add_mutually_exclusive_group()
    either.add_argument(
        "--part", type=_part, metavar="I/N", help=f"take only a share of the {work}, into --output"
    )
    either.add_argument(
        "--gather", type=Path, nargs="*", metavar="PART", help="finish from all parts, in order"
    )
    if own_output:
        group.add_argument("--output", type=Path, metavar="FILE", help="the part's file")


def part_of(arguments: argparse.Namespace) -> Part | None:
    if (arguments.part is None) != (arguments.output is None):
        raise InputError("--part and --output need each other. Whole results go to --outdir.")
    part: Part | None = arguments.part
    return part


def _rules(keys: tuple[str, ...]) -> Iterator[tuple[str, dict[str, Any]]]:
    from invindel.study.settings import schema

    for key in keys:
        rule = schema()["properties"][key]
        inner = rule.get("properties", {})
        yield from ((f"{key}.{name}", inner[name]) for name in inner) if inner else [(key, rule)]


def add_settings(parser: argparse.ArgumentParser, *keys: str) -> None:
    """A flag for each of these settings, described as in the schema."""
    group = parser.add_argument_group("settings, as in a study file")
    for key, rule in _rules(keys):
        name, default = key.rpartition(".")[2], rule["default"]
        choices = rule.get("enum") or rule.get("items", {}).get("enum")
        text = rule["description"] + (f" Choices: {', '.join(choices)}." if choices else "")
        if default is not None:
            shown = " ".join(default) if isinstance(default, list) else str(default).lower()
            text += f" Default: {shown}."
        several: dict[str, Any] = {"nargs": "+", "action": "extend"}
        group.add_argument(
            "--" + name.replace("_", "-"),
            dest=_SETTING + key,
            metavar="PATH" if rule.get("format") == "path" else "VALUE",
            help=text.replace("%", "%%"),
            **(several if "array" in rule.get("type", ()) else {}),
        )


def given_settings(arguments: argparse.Namespace) -> dict[str, Any]:
    given: dict[str, Any] = {}
    for name, value in vars(arguments).items():
        if name.startswith(_SETTING) and value is not None:
            outer, _, key = name.removeprefix(_SETTING).rpartition(".")
            (given.setdefault(outer, {}) if outer else given)[key] = value
    return given


def settings_of(arguments: argparse.Namespace) -> dict[str, Any]:
    """The flags of ``add_settings``, checked, with the defaults of all other settings."""
    from invindel.study.settings import complete

    return complete(given_settings(arguments), "the command line")


def cores_of(arguments: argparse.Namespace) -> int:
    available = getattr(os, "sched_getaffinity", None)
    return arguments.cores or (len(available(0)) if available else os.cpu_count() or 1)
