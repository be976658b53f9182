"""Single dates given as arguments, and their day numbers."""

import datetime
import math
from numbers import Real

from serofit.support.errors import InputError


def read_date(value: object, where: str) -> datetime.date:
    try:
        # NumPy's and pandas's dates print as ISO dates too.
        return datetime.datetime.fromisoformat(str(value).strip()).date()
    except ValueError:
        raise InputError(f"{where}: '{value}' is not a date. Write it like 2020-03-16.") from None


def day_of(moment: object, start_date: datetime.date | None, where: str) -> float:
    if isinstance(moment, Real) and not isinstance(moment, bool) and math.isfinite(moment):
        return float(moment)
    date = read_date(moment, where)
    if start_date is None:
        raise InputError(
            f"{where}: a date needs `start_date`, the date of day 0. Give that, or use day numbers."
        )
    return (date - start_date).days
