"""A new study and its sample sheet. The comments come from the schema, so they stay true."""

import json
import os
import textwrap
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from invindel.errors import InputError
from invindel.files import writing
from invindel.genomes.discovery import Source, distinct, find_sources
from invindel.study.loading import STUDY_FILE
from invindel.study.settings import Settings, schema
from invindel.tables import line

_SHEET = "samples.tsv"
_SHEET_COMMENT = """\
# A row a file. Give a path that starts from this sheet's folder; or an NCBI accession.
# An empty id is taken from the file name. Further columns describe the genomes.
"""


def _setting_lines(rules: Settings, indent: str = "") -> Iterator[str]:
    for key, rule in rules.items():
        choices = rule.get("enum") or rule.get("items", {}).get("enum")
        text = rule["description"] + (f" Choices: {', '.join(choices)}." if choices else "")
        yield from [""] * (not indent)
        yield from (f"{indent}## {part}" for part in textwrap.wrap(text, 94))
        if key == "samples":
            yield f"{key}: {_SHEET}"
        elif "properties" in rule:
            yield f"# {key}:"
            yield from _setting_lines(rule["properties"], "  ")
        else:
            value = "" if rule["default"] is None else json.dumps(rule["default"]).replace('"', "")
            yield f"# {indent}{key}: {value}".rstrip()


def write_study(folder: Path, genomes: Sequence[Path] | None) -> tuple[Path, Path, int]:
    """Returns the two files, and the number of rows in the sheet."""
    study, sheet = folder / STUDY_FILE, folder / _SHEET
    for path in (study, sheet):
        if os.path.lexists(path):
            raise InputError(f"{path}: exists already. Remove it, or choose another folder.")
    sources: list[Source] = []
    for path in genomes or ():
        sources += find_sources(path, [])
    if not genomes:
        with suppress(InputError):
            sources = find_sources(folder, [])
    files = dict.fromkeys(source.path for source in distinct(sources))
    with writing(sheet) as handle:
        handle.write(_SHEET_COMMENT + line(["id", "path", "accession"]))
        handle.writelines(line(["", os.path.relpath(file, folder), ""]) for file in files)
    with writing(study) as handle:
        handle.write(f"## {schema()['description']}\n")
        handle.write(
            "## Each setting shows its default. To change one, remove the '# ' before it.\n"
        )
        handle.writelines(f"{text}\n" for text in _setting_lines(schema()["properties"]))
    return study, sheet, len(files)
