"""The sheets of an Excel workbook, as the text that their cells show."""

import csv
import datetime
import io
import re
import warnings
import zipfile
from typing import Any

from invindel import limits
from invindel.errors import InputError

# Far more than a sheet of the most genomes needs. Formatting alone can fill a million rows.
_MOST_ROWS, _MOST_COLUMNS = 4 * limits.GENOMES, 500
# Stands before a date, so that one which was typed as an id can be refused.
DATE = "\x00"


def _text(cell: Any, formula: Any) -> str:
    value = cell.value
    if value is None:
        if formula.data_type == "f" and cell.data_type != "str":
            raise InputError(
                f"has a formula without a value in cell {formula.coordinate}. Open the workbook in "
                "a spreadsheet program, and save it again."
            )
        return ""
    if isinstance(value, datetime.date | datetime.time):
        return DATE + str(value).removesuffix(" 00:00:00")
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        if digits := re.fullmatch(r"(0+)(?:\.(0+))?", cell.number_format or ""):
            return f"{value:0{len(digits[0])}.{len(digits[2] or '')}f}"
        return str(value).removesuffix(".0")
    return " ".join(str(value).splitlines())


def _sheets(data: bytes) -> dict[str, str]:
    from openpyxl import load_workbook

    if sum(m.file_size for m in zipfile.ZipFile(io.BytesIO(data)).infolist()) > limits.TABLE_FILE:
        raise InputError(f"unpacks to over the limit of {limits.TABLE_FILE // 10**6} MB. Split it.")
    books = [load_workbook(io.BytesIO(data), True, data_only=shown) for shown in (True, False)]
    texts = {}
    for sheets in zip(*(book.worksheets for book in books), strict=True):
        if sheets[0].sheet_state != "visible":
            continue
        text = io.StringIO()
        writer = csv.writer(text, delimiter="\t", lineterminator="\n")
        for sheet in sheets:
            # Some programs state a wrong size, which would cut the sheet short.
            sheet.reset_dimensions()
        for number, rows in enumerate(zip(*(sheet.rows for sheet in sheets), strict=True)):
            cells = list(map(_text, *(row[:_MOST_COLUMNS] for row in rows)))
            if number < _MOST_ROWS:
                writer.writerow(cells)
            elif any(cells):
                raise InputError(f"has over {_MOST_ROWS:,} rows, the limit. Split it.")
        texts[sheets[0].title] = text.getvalue()
    return texts


def read_workbook(data: bytes) -> dict[str, str]:
    """Each visible sheet as tab-separated text. Raises InputError, without the file's name."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return _sheets(data)
    except InputError:
        raise
    # openpyxl passes on whatever its zip and XML readers raise.
    except Exception:
        raise InputError(
            "is damaged, has a password, or is a workbook of another kind than .xlsx. "
            "Save it as .xlsx or CSV."
        ) from None
