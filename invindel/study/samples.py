"""The sample sheet: a row a genome, as any spreadsheet saves it."""

import csv
import difflib
import io
import os
import re
import unicodedata
from dataclasses import dataclass, field, replace
from pathlib import Path

from invindel.errors import InputError
from invindel.files import decode_noting, read_bytes
from invindel.genomes.discovery import Source, find_sources, named_by_folder
from invindel.study.accessions import accession_source
from invindel.study.settings import schema
from invindel.study.workbook import DATE, read_workbook
from invindel.tables import uncell

# For each column that has a meaning, its headers. The first that the sheet has counts.
_HEADERS = {
    "path": ("path", "file", "filepath", "filename"),
    "accession": ("accession", "accessions"),
    "id": ("id", "genomeid", "sampleid", "sample"),
    "records": ("records",),
    "replicons": ("replicons", "replicon"),
}
_HEADER_WITHIN = 20
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\u00ad\u202a\u202c"))
_SPREADSHEET_ERROR = re.compile(r"#(N/A|REF!|VALUE!|NAME\?|DIV/0!|NUM!)|\d[.,]\d+E\+\d\d")

# The header, and the rows below it with their line numbers.
_Table = tuple[list[str], list[tuple[int, list[str]]]]


@dataclass
class Sheet:
    sources: list[Source] = field(default_factory=list)
    # The further columns of rows that give only an id.
    labels: dict[str, dict[str, str]] = field(default_factory=dict)
    problems: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def _clean(cell: str) -> str:
    text = cell.translate(_INVISIBLE).replace("\xa0", " ").strip()
    # The two ways in which people keep a spreadsheet from making a number of 001.
    guarded = re.fullmatch(r'="(.*)"|\'(\d+)', text)
    return (guarded[1] or guarded[2] or "") if guarded else uncell(text)


def _meanings(header: list[str]) -> dict[str, int]:
    keys = [re.sub(r"[\s_\-#*:]", "", cell.lower()) for cell in header]
    found = {}
    for meaning, names in _HEADERS.items():
        if name := next((name for name in names if name in keys), None):
            if keys.count(name) > 1:
                raise InputError(f"has two columns named '{name}'. Rename or remove one.")
            found[meaning] = keys.index(name)
    return found


def _table(text: str) -> _Table:
    lines = text.split("\n")
    filled = [n for n, line in enumerate(lines) if line.strip(" \t,;")][:_HEADER_WITHIN]
    options = []
    for number in filled:
        for delimiter in "\t,;|":
            cells = next(csv.reader([lines[number]], delimiter=delimiter, skipinitialspace=True))
            header = [_clean(cell) for cell in cells]
            if found := _meanings(header).keys() & {"path", "accession", "id"}:
                options.append(((found != {"id"}, -number, len(header)), number, delimiter, header))
    if not options:
        words = re.findall(r"\w+", " ".join(lines[number] for number in filled[:3]).lower())
        close = [w for w in words if difflib.get_close_matches(w, ("path", "accession"), 1, 0.7)]
        hint = f" Is '{close[0]}' misspelt?" if close else ""
        raise InputError(f"needs a header with the column 'path' or 'accession'.{hint}")
    _, number, delimiter, header = max(options, key=lambda option: option[0])
    body = io.StringIO("\n".join(lines[number + 1 :]))
    reader = csv.reader(body, delimiter=delimiter, skipinitialspace=True)
    rows = []
    for row in reader:
        cells = [_clean(cell) for cell in row]
        if any(cell.count("\n") and cell.count(delimiter) >= len(header) > 1 for cell in row):
            raise InputError(f"has a quote before line {number + 1 + reader.line_num} left open.")
        if any(cells) and cells != header and not re.match("#( |$)", cells[0]):
            rows.append((number + 1 + reader.line_num, cells))
    return header, rows


def _first_table(texts: dict[str, str], path: Path, notes: list[str]) -> _Table:
    """Of a workbook's sheets, the first that lists genomes; or else the first that has ids."""
    tables, faults = {}, []
    for title, text in texts.items():
        try:
            tables[title] = _table(text)
        except InputError as error:
            faults.append(error)
    if not tables:
        raise faults[0] if faults else InputError("has no visible sheet.")
    first = max(tables, key=lambda t: bool(_meanings(tables[t][0]).keys() & {"path", "accession"}))
    notes += [f"{path}: sheet {first!r} is read, and {t!r} is not" for t in tables if t != first]
    return tables[first]


def _locate(folder: Path, written: str) -> Path:
    """Windows writes backslashes and quotes a copied path; macOS may store accents apart."""
    spellings = [written, written.strip("\"'").replace("\\", "/")]
    spellings += [unicodedata.normalize(form, spellings[1]) for form in ("NFC", "NFD")]
    if "\0" in written:
        raise InputError(f"{written.removeprefix(DATE)!r} is no path.")
    paths = [Path(os.path.abspath(folder / os.path.expanduser(text))) for text in spellings]
    return next((path for path in paths if os.path.exists(path)), paths[0])


def _add_row(
    sheet: Sheet, given: dict[str, str], columns: dict[str, str], folder: Path, downloads: Path
) -> None:
    name = unicodedata.normalize("NFC", given.get("id", ""))
    if _SPREADSHEET_ERROR.fullmatch(name) or name.startswith(DATE):
        name = name.removeprefix(DATE)
        raise InputError(f"the id {name} was made by a spreadsheet. Format the column as text.")
    records = given.get("records", "").lower()
    if records and records not in (choices := schema()["properties"]["records"]["enum"]):
        raise InputError(f"'records' is {records!r}. Choose one of: {', '.join(choices)}.")
    if given.get("path"):
        sources = find_sources(_locate(folder, given["path"]), sheet.notes)
    elif given.get("accession"):
        sources = [accession_source(given["accession"], downloads)]
    elif given.keys() & {"path", "accession"}:
        raise InputError("gives neither path nor accession. Add one, or remove the row.")
    elif not name or name in sheet.labels:
        raise InputError("needs an id of its own.")
    else:
        sheet.labels[name] = columns
        return
    if name and len(sources) > 1:
        raise InputError(f"{given['path']} holds {len(sources)} genomes. Name one file for an id.")
    replicons = tuple(re.findall(r"[^\s,;+]+", given.get("replicons", "")))
    sheet.sources += [
        replace(
            source,
            name=name or source.name,
            columns=columns,
            records=records or source.records,
            replicons=replicons,
        )
        for source in sources
    ]


def read_samples(path: Path, downloads: Path) -> Sheet:
    """A sheet's genomes, and the problems of all its rows."""
    sheet = Sheet()
    try:
        data = read_bytes(path)
        if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
            header, rows = _first_table(read_workbook(data), path, sheet.notes)
        else:
            header, rows = _table(decode_noting(data, path, sheet.notes))
    except (InputError, csv.Error) as error:
        return Sheet(problems=[f"{path}: {str(error).removeprefix(f'{path}: ')}"])
    meanings = _meanings(header)
    # Beside a path, an accession is only a fact about the genome.
    used = {
        i for meaning, i in meanings.items() if meaning != "accession" or "path" not in meanings
    }
    for number, cells in rows:
        cells += [""] * (len(header) - len(cells))
        try:
            if any(cells[len(header) :]):
                raise InputError(
                    "has more fields than the header. Quote text that has a separator."
                )
            given = {meaning: cells[index] for meaning, index in meanings.items()}
            columns = {
                key.removeprefix(DATE): cells[i].removeprefix(DATE)
                for i, key in enumerate(header)
                if key and i not in used
            }
            _add_row(sheet, given, columns, path.parent, downloads)
        except InputError as error:
            sheet.problems.append(f"{path}, line {number}: {error}")
    sheet.sources = named_by_folder(sheet.sources)
    return sheet
