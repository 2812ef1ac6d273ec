"""Tab-separated results, written so that spreadsheets and pandas both read them as meant."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path

from invindel.errors import InputError
from invindel.files import read_text

_NEEDS_CARE = re.compile(r'^[=+\-@].|[\t\r\n"]', re.DOTALL)


def cell(value: object) -> str:
    """One field. Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    if not isinstance(value, str):
        return "" if value is None else str(value)
    if not _NEEDS_CARE.search(value):
        return value
    if value[0] in "=+-@" and len(value) > 1:
        value = "'" + value
    if any(character in value for character in '\t\r\n"'):
        value = '"' + value.replace('"', '""') + '"'
    return value


def uncell(text: str) -> str:
    """The text of a field that ``cell`` wrote and a CSV reader has unquoted."""
    return text[1:] if re.match(r"'[=+\-@].", text, re.DOTALL) else text


def line(values: Iterable[object]) -> str:
    return "\t".join(map(cell, values)) + "\n"


def read_rows(path: Path, columns: str, holding: str = "") -> Iterator[dict[str, str]]:
    """The rows of a table. Lines without the text ``holding`` are skipped unparsed, for speed."""
    # A draft's left-out contigs can fill a cell past the default limit.
    csv.field_size_limit(2**31 - 1)
    try:
        with path.open(encoding="utf-8-sig", newline="") as handle:
            lines = chain([handle.readline()], (line for line in handle if holding in line))
            reader = csv.DictReader(lines, delimiter="\t", restval="")
            if missing := set(columns.split()).difference(reader.fieldnames or ()):
                raise InputError(f"{path}: has no column {min(missing)!r}. Run the study again.")
            yield from reader
    except (OSError, UnicodeDecodeError, csv.Error) as error:
        cause = getattr(error, "strerror", error)
        raise InputError(f"{path}: cannot be read ({cause}). Run the study again.") from None


def read_table(path: Path) -> list[list[str]]:
    """The filled rows of a user's table, whose first line shows its separator."""
    text = read_text(path)
    first_line = text.lstrip().partition("\n")[0]
    delimiter = "\t" if "\t" in first_line else max(",;", key=first_line.count)
    csv.field_size_limit(max(len(text), csv.field_size_limit()))
    try:
        rows = [row for row in csv.reader(io.StringIO(text), delimiter=delimiter) if any(row)]
    except csv.Error as error:
        raise InputError(f"{path}: is not a table ({error}).") from None
    if not rows:
        raise InputError(f"{path}: is empty.")
    return rows
