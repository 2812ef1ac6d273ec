"""The sample sheet: a row a genome."""

import csv
import io
from dataclasses import dataclass, field
from pathlib import Path

from invindel.errors import InputError
from invindel.files import read_text


@dataclass(frozen=True)
class Source:
    """A genome file. ``name`` replaces its id; ``columns`` are the sheet's other columns."""

    path: Path
    name: str = ""
    columns: dict[str, str] = field(default_factory=dict)


def read_samples(sheet: Path) -> list[Source]:
    text = read_text(sheet)
    reader = csv.DictReader(io.StringIO(text), delimiter="\t" if "\t" in text else ",", restval="")
    if "path" not in (reader.fieldnames or []):
        raise InputError(f"{sheet}: needs a column 'path', and may have a column 'id'.")
    sources = []
    for row in reader:
        if None in row:
            raise InputError(f"{sheet}, line {reader.line_num}: has more fields than the header.")
        path = sheet.parent / row.pop("path").strip()
        if not path.is_file():
            raise InputError(f"{sheet}, line {reader.line_num}: {path} is not a file.")
        sources.append(Source(path, row.pop("id", "").strip(), row))
    return sources
