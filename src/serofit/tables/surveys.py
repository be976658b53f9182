"""Tested and positive per group, from a table of counts or a line list."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from serofit.support.errors import InputError, warn
from serofit.tables.dates import DateOrder
from serofit.tables.layout import TOTAL
from serofit.tables.line_lists import LineList, calendar_months, is_line_list, read_line_list
from serofit.tables.reader import Indeterminate, Source, Table, name_key, read_table
from serofit.tables.roles import Roles

_COUNTS = ["tested", "positive"]
_DATED = ["date", "start", "end", *_COUNTS, "line"]


def read_survey(
    source: Source,
    *,
    by: Sequence[str] = (),
    columns: Mapping[str, str] | None = None,
    date_order: DateOrder | None = None,
    indeterminate: Indeterminate = "refuse",
    dated: bool = False,
) -> pd.DataFrame:
    """One row per group: the `by` columns, `tested` and `positive`.

    With `dated`, one row per group and sampling occasion, which adds `round` (if there is one), `date`,
    `start`, `end` and `line` (the first in the file). Rows of a counts table then stay separate.
    `columns` maps roles (tested, positive, result, participant, round, date, start, end) to unusual names.
    """
    by = group_names(by, _DATED if dated else _COUNTS)
    roles = Roles(read_table(source, date_order=date_order), columns)
    if is_line_list(roles):
        return count_line_list(read_line_list(roles, indeterminate), by, dated=dated)
    rows = _read_counts(roles, by, dated)
    if dated:
        return rows
    if column := roles.find("round"):
        rounds = pd.Series(roles.table.text(column, optional=True))
        if (rounds.groupby(group_keys(rows, by), observed=True).nunique() > 1).any():
            warn(f"{roles.table.name}: rounds are pooled. Group by {column} as well to keep them apart.")
    return add_up(rows, by, _COUNTS)


def group_names(by: Sequence[str] | str, reserved: Sequence[str]) -> list[str]:
    names = [by] if isinstance(by, str) else list(by)
    for position, name in enumerate(names):
        if name in reserved:
            raise InputError(
                f"Cannot group by '{name}': the result has a column of that name. Choose another."
            )
        if name_key(name) in map(name_key, names[:position]):
            raise InputError(f"The grouping names '{name}' twice. Name it once.")
    return names


def group_keys(rows: pd.DataFrame, by: Sequence[str]) -> list[pd.Series]:
    """Keys for `groupby` that make one group of everything when `by` is empty."""
    return [rows[name] for name in by] or [pd.Series(0, index=rows.index)]


def add_up(rows: pd.DataFrame, by: Sequence[str], amounts: Sequence[str]) -> pd.DataFrame:
    sums = rows[list(amounts)].groupby(group_keys(rows, by), observed=True).sum()
    return sums.reset_index(drop=not by)


def count_groups(roles: Roles, by: Sequence[str]) -> pd.DataFrame:
    """The `by` columns of a table of counts."""
    table = roles.table
    _refuse_subtotals(table)
    groups = pd.DataFrame(index=pd.RangeIndex(len(table)))
    for name in by:
        derived = None if table.find([name]) else name_key(name)
        if derived == "month" and (roles.find("date") or roles.find("start")):
            groups[name] = calendar_months(_windows(roles)["date"])
        else:
            groups[name] = table.factor((derived == "round" and roles.find("round")) or table.column(name))
    return groups


def _refuse_subtotals(table: Table) -> None:
    for column in table.columns:
        if table.columns.count(column) == 1 and (
            totals := list(filter(TOTAL.fullmatch, table.distinct(column)))
        ):
            table.refuse(
                np.isin(table.text(column, optional=True), totals),
                f"{column} is '{totals[0]}', so people would be counted twice. Remove rows of totals.",
            )


def _read_counts(roles: Roles, by: list[str], dated: bool) -> pd.DataFrame:
    table = roles.table
    if not (roles.find("positive") or roles.find("tested")):
        raise InputError(
            f"{table.name} has neither counts nor test results under a usual name: its columns are "
            f"{', '.join(table.columns[:12])}. Name them with --tested and --positive, or with --result."
        )
    positive = table.counts(roles.require("positive"))
    negative = None if roles.find("tested") else roles.find("negative")
    tested = positive + table.counts(negative) if negative else table.counts(roles.require("tested"))
    first = np.argmax(positive > tested)
    table.refuse(
        positive > tested,
        f"more positive ({positive[first]}) than tested ({tested[first]}). Correct the counts, "
        "or check which column is which.",
    )
    rows = count_groups(roles, by)
    if not dated:
        return rows.assign(tested=tested, positive=positive)
    if "round" not in by and (column := roles.find("round")):
        rows["round"] = table.factor(column)
    return rows.assign(**_windows(roles), tested=tested, positive=positive, line=table.lines)


def _windows(roles: Roles) -> dict[str, np.ndarray]:
    """A window's midpoint falls at noon when its days are even in number."""
    table = roles.table
    window_given = bool(roles.given.keys() & {"start", "end"})
    date_column = None if window_given and "date" not in roles.given else roles.find("date")
    if window_given or (roles.find("start") and roles.find("end")):
        start = table.dates(roles.require("start"), day_of_month="first").astype("M8[s]")
        end = table.dates(roles.require("end"), day_of_month="last").astype("M8[s]")
        table.refuse(end < start, "the window ends before it starts. Correct the dates.")
    else:
        column = date_column or table.find(["month"]) or roles.require("date")
        start = table.dates(column, day_of_month="first").astype("M8[s]")
        end = table.dates(column, day_of_month="last").astype("M8[s]")
        date_column = None
    date = table.dates(date_column, day_of_month="middle") if date_column else start + (end - start) / 2
    return {"date": date.astype("M8[s]"), "start": start, "end": end}


def count_line_list(line_list: LineList, by: list[str], *, dated: bool) -> pd.DataFrame:
    tests = line_list.with_results()
    people = _people_per_row(line_list)[tests["row"]]
    rows = line_list.groups(tests, by).assign(tested=people, positive=people * tests["result"].astype(int))
    keys = group_keys(rows, by)
    if not dated:
        if "participant" in tests and tests["participant"].groupby(keys, observed=True).nunique().sum() < len(
            tests
        ):
            warn(
                f"{line_list.table.name}: some participants count more than once in a group, so intervals "
                f"are too narrow. Group by {'round' if 'round' in tests else 'month'} as well."
            )
        return add_up(rows, by, _COUNTS)
    dates = line_list.dates(tests)
    if "round" not in by:
        rows["round"] = tests["round"] if "round" in tests else calendar_months(dates)
    rows = rows.assign(start=dates, end=dates, date=dates.astype(int) * people)
    rows["line"] = line_list.table.lines[tests["row"]]
    how = {"date": "sum", "start": "min", "end": "max", "tested": "sum", "positive": "sum", "line": "min"}
    occasions = rows.groupby(list(dict.fromkeys([*by, "round"])), observed=True).agg(how).reset_index()
    occasions = occasions[occasions["tested"] > 0].reset_index(drop=True)
    occasions["date"] = (86400 * occasions["date"] / occasions["tested"]).round().astype(int).astype("M8[s]")
    return occasions if "round" in tests or "round" in by else occasions.drop(columns="round")


def _people_per_row(line_list: LineList) -> np.ndarray:
    """One each, unless this is a frequency table: group, result, count."""
    table = line_list.table
    column = None if "participant" in line_list.tests else table.find(["count", "n", "freq", "frequency"])
    if column is None or np.array_equal(table.counts(column), np.arange(len(table)) + 1):
        return np.ones(len(table), dtype=np.int64)
    warn(f"{table.name}: took {column} as the number of people that each row stands for.")
    return table.counts(column)
