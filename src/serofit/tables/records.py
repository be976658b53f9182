"""The rows of a delimited file or a workbook, each with its line number."""

import csv
import datetime
import io
import re
import warnings
import zipfile
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np

from serofit.support.errors import InputError, listing, suggestion, warn

type Record = tuple[int, list[str]]

# On a tie the rarer character wins: commas also occur in text and in numbers.
_SEPARATORS = "\t;|,"
_UNPACKED_LIMIT_MB = 500
_MOST_SHEET_ROWS = 1_048_576


def find_separator(text: str) -> str:
    start = text[:65536]
    declared = re.match(r'"?sep=(.)"?\s*[\r\n]', start, re.IGNORECASE)
    if declared and declared[1] in _SEPARATORS:
        return declared[1]

    def regular_rows(separator: str) -> int:
        try:
            widths = Counter(len(row) for row in islice(_csv_reader(start, separator, strict=False), 100))
        except csv.Error:
            return 0
        return max((rows for width, rows in widths.items() if width > 1), default=0)

    best = max(_SEPARATORS, key=regular_rows)
    return best if regular_rows(best) else ","


def text_records(text: str, separator: str, name: str) -> Iterator[Record]:
    # A space after a closing quote is harmless, but a quote left open would swallow the rows below it.
    text = re.sub(f'" +(?=[{separator}\r\n]|$)', '"', text)
    reader = _csv_reader(text, separator, strict=True)
    line = 1
    try:
        for row in reader:
            if not (line == 1 and row and row[0].lower().startswith("sep=")):
                yield line, row
            line = reader.line_num + 1
    except csv.Error:
        raise InputError(
            f"{name}, line {line}: a quotation mark is not closed, or this is not a table. "
            'Put the whole cell in quotes, and double any quote inside it ("").'
        ) from None


def workbook_records(content: bytes, name: str, sheet: str | None) -> Iterator[Record]:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > _UNPACKED_LIMIT_MB << 20:
                raise InputError(
                    f"{name} unpacks to more than the limit of {_UNPACKED_LIMIT_MB} MB. Save it as CSV."
                )
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
        yield from _sheet_records(_choose_sheet(book.worksheets, name, sheet))
    except (InputError, Warning):
        raise
    except Exception:  # openpyxl passes on whatever its zip and XML parsers raise
        raise InputError(f"{name} is damaged or is not an xlsx workbook. Save it as xlsx or CSV.") from None


def cell_text(value: object) -> str:
    """A typed cell as the text that reads back to the same value."""
    if value is None:
        return ""
    if isinstance(value, float | np.floating):
        return str(int(value)) if value.is_integer() and abs(float(value)) < 1e15 else str(value)
    if isinstance(value, datetime.datetime):
        return value.date().isoformat()
    return str(value)


def _csv_reader(text: str, separator: str, *, strict: bool) -> Any:
    lines = (line[0] for line in re.finditer("[^\r\n]*(?:\r\n?|\n)|[^\r\n]+", text))
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)


def _choose_sheet(sheets: list[Any], name: str, wanted: str | None) -> Any:
    if wanted is not None:
        for sheet in sheets:
            if sheet.title.strip().casefold() == wanted.strip().casefold():
                return sheet
        raise InputError(f"{name} has no sheet '{wanted}'. {suggestion(wanted, (s.title for s in sheets))}")
    tables = [
        sheet
        for sheet in sheets
        if sheet.sheet_state == "visible"
        and sum(sum(map(bool, row)) > 1 for _, row in islice(_sheet_records(sheet), 100)) > 1
    ]
    if len(tables) > 1:
        warn(
            f"{name}: read the sheet '{tables[0].title}' and not "
            f"{listing(repr(sheet.title) for sheet in tables[1:])}. Choose another with --sheet."
        )
    return (tables or sheets)[0]


def _sheet_records(sheet: Any) -> Iterator[Record]:
    sheet.reset_dimensions()  # some programs record a wrong size
    for line, row in enumerate(islice(sheet.iter_rows(values_only=True), _MOST_SHEET_ROWS), start=1):
        yield line, [cell_text(value) for value in row]
