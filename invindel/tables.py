"""Tab-separated output that spreadsheets and pandas both read as it was meant."""

import re
from collections.abc import Iterable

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
