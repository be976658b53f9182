"""A user's own case counts and scenarios, from tables."""

from typing import Any

import numpy as np
import pandas as pd

from serofit.studies.skrip2021.experiment import DAY_ZERO, LAST_DAY
from serofit.studies.skrip2021.model import EMERGENCY_ENDS
from serofit.support.errors import InputError
from serofit.tables.reader import Source, Table, read_table


def read_cases(source: Source) -> pd.Series:
    """Cumulative counts by day, from the columns `date` (or `day`) and `cumulative_cases`."""
    table = read_table(source)
    days = _days(table, table.require("the date", ["date", "day"]), optional=False)
    counts = table.counts(table.require("the cumulative count", ["cumulative_cases", "cumulative"]))
    return pd.Series(counts, index=days.astype(int)).sort_index()


def read_scenarios(source: Source, emergency_ends: float | None = None) -> dict[str, list[dict[str, Any]]]:
    """A row per change: `scenario`, `parameter`, `value`, and `from` if not the end of the emergency."""
    table = read_table(source)
    names, targets = table.factor(table.column("scenario")), table.text(table.column("parameter"))
    column = table.column("value")
    formulas = np.array(
        [any(mark.isalpha() and mark not in "eE" for mark in text) for text in table.text(column)]
    )
    values = table.text(column).copy()
    if not formulas.all():
        values[~formulas] = table.take(~formulas).numbers(column, percent=True).tolist()
    dated = table.find(["from"])
    starts = _days(table, dated, optional=True) if dated else np.full(len(table), np.nan)
    starts = np.nan_to_num(starts, nan=emergency_ends or EMERGENCY_ENDS)

    scenarios: dict[str, dict[float, dict[str, Any]]] = {}
    for row, (name, start, target, value) in enumerate(zip(names, starts, targets, values, strict=True)):
        change = scenarios.setdefault(name, {}).setdefault(start, {"from": float(start)})
        if target in change:
            raise InputError(f"{table.where([row])}: '{name}' sets {target} twice on one day. Keep one row.")
        change[target] = value
    return {name: list(changes.values()) for name, changes in scenarios.items()}


def _days(table: Table, column: str, *, optional: bool) -> np.ndarray:
    if all(len(cell.split(".")[0]) <= 3 and cell.count(".") < 2 for cell in table.distinct(column)):
        days = table.counts(column, optional=optional).astype(float)
    else:
        days = (table.dates(column, optional=optional) - np.datetime64(DAY_ZERO)) / np.timedelta64(1, "D")
    table.refuse(
        (days < 1) | (days > LAST_DAY),
        f"outside the study's days 1 to {LAST_DAY}, from 2020-03-16. Leave it out.",
    )
    return days
