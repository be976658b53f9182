"""The usual spellings of a date. The order of day and month is shown by the data or given, never guessed."""

import calendar
import re
from collections.abc import Iterable
from datetime import date, timedelta
from typing import Literal

from serofit.tables.values import Unreadable

type DateOrder = Literal["dmy", "mdy"]
type DayOfMonth = Literal["first", "middle", "last"]

_NAMES = "january february march april may june july august september october november december"
_MONTHS = {name[:length]: i for i, name in enumerate(_NAMES.split(), start=1) for length in (3, 4, 9)}
_TIME = re.compile(r"[T ,]+\d{1,2}:\d\d(:\d\d(\.\d+)?)? ?([AP]M)? ?(Z|UTC|[+-]\d\d:?\d\d)?$", re.IGNORECASE)
_YEAR_LAST = re.compile(r"(\d{1,2})[-/.] ?(\d{1,2})[-/.] ?(\d{4}|\d\d)", re.ASCII)
_YEAR_FIRST = re.compile(r"(\d{4})[-/.](\d{1,2})(?:[-/.](\d{1,2}))?|(\d{4})(\d\d)(\d\d)", re.ASCII)
_SERIAL = re.compile(r"[2-6]\d{4}([.,]\d+)?", re.ASCII)  # a spreadsheet's days, from 1954 to 2091
_NOT_A_DATE = "is not a date. Write it as 2021-03-25."


def shown_order(cells: Iterable[str]) -> set[DateOrder]:
    """The orders that some of `cells` can only be read in."""
    shown: set[DateOrder] = set()
    for cell in cells:
        if parts := _YEAR_LAST.fullmatch(_TIME.sub("", cell)):
            first, second = int(parts[1]), int(parts[2])
            if 12 < max(first, second) <= 31 and min(first, second) <= 12:
                shown.add("dmy" if first > 12 else "mdy")
    return shown


def parse_date(cell: str, order: DateOrder | None, day_of_month: DayOfMonth | None = None) -> date:
    """`day_of_month` says which day a bare month stands for; without it, one is refused."""
    if len(cell) > 60:
        raise Unreadable(_NOT_A_DATE)
    cell = _TIME.sub("", cell)
    if _SERIAL.fullmatch(cell):
        return date(1899, 12, 30) + timedelta(int(cell[:5]))
    year, month, day = _parts(cell, order)
    if not (1800 <= year <= 2200 and 1 <= month <= 12):
        as_read = f"is not a date in the order {order}. Write it as 2021-03-25."
        raise Unreadable(as_read if order and _YEAR_LAST.fullmatch(cell) else _NOT_A_DATE)
    last = calendar.monthrange(year, month)[1]
    if day is None:
        if day_of_month is None:
            raise Unreadable("has no day. Write it as 2021-03-25.")
        day = {"first": 1, "middle": (1 + last) // 2, "last": last}[day_of_month]
    if not 1 <= day <= last:
        raise Unreadable("is not a day of that month. Correct it.")
    return date(year, month, day)


def _parts(cell: str, order: DateOrder | None) -> tuple[int, int, int | None]:
    if parts := _YEAR_FIRST.fullmatch(cell):
        year, month, *day = (int(part) for part in parts.groups() if part)
        return year, month, day[0] if day else None
    if parts := _YEAR_LAST.fullmatch(cell):
        first, second = int(parts[1]), int(parts[2])
        if order is None and first != second:
            if min(first, second) > 12:
                raise Unreadable(_NOT_A_DATE)
            raise Unreadable(
                "is ambiguous: the table does not settle whether the day or the month comes first. "
                "Pass --date-order dmy or --date-order mdy (date_order in Python), or write 2021-03-25."
            )
        return _year(parts[3]), *((first, second) if order == "mdy" else (second, first))
    words = re.findall(r"[^\W\d_]+|[0-9]+", re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", cell.lower()))
    months = [_MONTHS[word] for word in words if word in _MONTHS]
    figures = [word for word in words if word.isascii() and word.isdigit()]
    if len(months) == 1 and len(figures) == len(words) - 1:
        if len(figures) == 1 and len(figures[0]) == 4:
            return int(figures[0]), months[0], None
        if len(figures) == 2:
            day_text, year_text = figures[::-1] if len(figures[0]) == 4 else figures
            return _year(year_text), months[0], int(day_text)
    raise Unreadable(_NOT_A_DATE)


def _year(text: str) -> int:
    # Two digits follow POSIX: 69 is 1969 and 68 is 2068.
    return int(text) + (0 if len(text) != 2 else 1900 if int(text) > 68 else 2000)
