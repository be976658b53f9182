"""Reading new cases by date."""

import datetime
from collections.abc import Mapping

import numpy as np
import pandas as pd

from serofit.support.errors import InputError, require_choice, warn
from serofit.tables.dates import DateOrder
from serofit.tables.reader import Source, read_table

_DATE = ("date", "dates", "date_reported", "report_date", "onset_date", "week")
_CASES = ("new_cases", "cases", "incidence", "count", "confirm", "confirmed", "n")
_RISES_THAT_LOOK_CUMULATIVE = 14


def read_case_curve(
    source: Source,
    *,
    columns: Mapping[str, str] | None = None,
    start: datetime.date | None = None,
    end: datetime.date | None = None,
    date_order: DateOrder | None = None,
) -> pd.Series:
    """Counts in order of date, from `start` to `end` inclusive. Dates without a count are left out."""
    given = columns or {}
    for role in given:
        require_choice("column role", role, ["date", "cases"])
    table = read_table(source, date_order=date_order)
    dated = table.require("the date", _DATE, given.get("date"), flag="--date")
    counted = table.require("the new cases", _CASES, given.get("cases"), flag="--cases")
    dates = table.dates(dated)
    inside = (dates >= np.datetime64(start or dates.min())) & (dates <= np.datetime64(end or dates.max()))
    if not inside.any():
        raise InputError(
            f"{table.name} runs from {dates.min()} to {dates.max()}, and has no date in the period asked for."
        )
    table, dates = table.take(inside), dates[inside]
    table.refuse(
        pd.Index(dates).duplicated(), f"{dated} repeats an earlier row. Give one count for each date."
    )
    cases = pd.Series(
        table.counts(counted, optional=True), pd.DatetimeIndex(dates, name="date"), name="cases"
    )
    if (blank := cases.isna().to_numpy()).any():
        warn(f"{table.where(blank)}: left out, as {counted} is empty. Write 0 where there were no cases.")
    cases = cases.sort_index()
    if len(set(np.diff(cases.index.to_numpy()))) > 1:
        warn(
            f"{table.name}: the dates are unevenly spaced. Absent dates are taken as unobserved, not as "
            "0 cases, and every count as covering the same length of time."
        )
    cases = cases.dropna()
    if len(cases) > _RISES_THAT_LOOK_CUMULATIVE and cases.is_monotonic_increasing and cases.nunique() > 2:
        warn(f"{table.name}: {counted} never falls. If it is a running total, give the new cases instead.")
    return cases
