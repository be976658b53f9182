"""Finding and reading the columns of a contact survey, under socialmixr's names or plain ones."""

from collections.abc import Mapping, Sequence
from typing import SupportsFloat

import numpy as np
import pandas as pd

from serofit.support.errors import InputError, require_choice, warn
from serofit.tables.ages import read_ages
from serofit.tables.reader import Table

UNKNOWN = "unknown"

# Per role: what it is, and its usual names.
_ROLES = {
    "id": ("the participant's id", ("part_id", "participant_id", "participant", "respondent_id", "id")),
    "participant_age": (
        "the participant's age",
        ("part_age_exact", "part_age", "participant_age", "participant_age_years", "age", "age_years"),
    ),
    "contact_age": (
        "the contact's age",
        ("cnt_age_exact", "cnt_age", "contact_age", "contact_age_years", "age", "age_years"),
    ),
    "day": ("the day of the week", ("dayofweek", "weekday", "contacts_day", "diary_day", "day", "date")),
    "setting": ("the setting", ("setting", "contact_setting", "cnt_setting", "location", "place")),
    "school_contacts": ("the number of contacts at school", ("school_contacts",)),
}
_RANGE_STEMS = {
    "participant_age": ("part_age_est", "participant_age", "age"),
    "contact_age": ("cnt_age_est", "contact_age", "age"),
}
# A contact made in several settings belongs to the first, so that the settings add up to the whole.
_SETTING_FLAGS = ("home", "work", "school", "transport", "leisure", "otherplace")
_DAYS = ("sunday", "monday", "tuesday", "wednesday", "thursday", "friday", "saturday")


class DiaryColumns:
    """`given` maps roles to the user's own column names."""

    def __init__(self, given: Mapping[str, str] | None = None) -> None:
        self._given = dict(given or {})
        for role in self._given:
            require_choice("column role", role, _ROLES)

    def find(self, table: Table, role: str) -> str | None:
        return table.find(_ROLES[role][1], self._given.get(role))

    def require(self, table: Table, role: str) -> str:
        return table.require(*_ROLES[role], self._given.get(role), flag=f"--column {role}=NAME")

    def ages(self, table: Table, role: str) -> np.ndarray:
        """First and last possible year: the exact age where there is one, or else the estimated range."""
        low, high = (table.find([f"{stem}_{end}" for stem in _RANGE_STEMS[role]]) for end in ("min", "max"))
        exact = self.find(table, role) if low and high else self.require(table, role)
        ages = read_ages(table, exact) if exact else np.full((len(table), 2), np.nan)
        if low and high:
            vague = np.isnan(ages[:, 0])
            ages[vague, 0] = read_ages(table.take(vague), low)[:, 0]
            ages[vague, 1] = np.nan_to_num(
                read_ages(table.take(vague), high)[:, 1], nan=np.inf, posinf=np.inf
            )
            table.refuse(ages[:, 0] > ages[:, 1], f"{low} is above {high}. Swap or correct them.")
        return ages

    def settings(self, table: Table) -> pd.Categorical:
        flags = {name: column for name in _SETTING_FLAGS if (column := table.find([f"cnt_{name}"]))}
        if self.find(table, "setting") or not flags:
            return levels(table, self.require(table, "setting"))
        marked = np.column_stack([table.results(column) == 1 for column in flags.values()])
        if several := np.count_nonzero(marked.sum(axis=1) > 1):
            warn(
                f"{table.name}: {counted(several, 'contact')} in several settings, each counted under the "
                f"first of {', '.join(flags)}."
            )
        codes = np.where(marked.any(axis=1), marked.argmax(axis=1), len(flags))
        return pd.Categorical.from_codes(codes, pd.Index([*flags, UNKNOWN])).remove_unused_categories()

    def weekdays(self, table: Table) -> np.ndarray:
        """0 for Sunday to 6 for Saturday, or NaN; from names, numbers (7 is Sunday too) or dates."""
        column = self.require(table, "day")
        if all(len(cell) > 5 and any(map(str.isdigit, cell)) for cell in table.distinct(column)):
            dates = pd.DatetimeIndex(table.dates(column, optional=True))
            return (dates.day_of_week.to_numpy(dtype=float) + 1) % 7
        codes, cells = pd.factorize(table.text(column, optional=True))
        days = np.array([int(cell) % 7 if cell in tuple("01234567") else _day(cell) for cell in cells])[codes]
        table.refuse(
            np.isnan(days) & ~table.missing(column),
            f"{column} is not a day of the week. Write its English name, or 0 for Sunday to 6 for Saturday.",
        )
        return days


def weekend_days(names: Sequence[str]) -> list[float]:
    days = {_day(str(name)) for name in ([names] if isinstance(names, str) else names)}
    if not 0 < len(days) < 7 or np.isnan(list(days)).any():
        raise InputError(f"A weekend is one to six named days, such as sat,sun; not {names!r}.")
    return sorted(days)


def levels(table: Table, column: str) -> pd.Categorical:
    """A column's labels in natural order, with missing ones as the level `unknown`."""
    known = ~table.missing(column)
    found = table.take(known).factor(column)
    labels = np.full(len(table), UNKNOWN, dtype=object)
    labels[known] = np.asarray(found)
    order = list(dict.fromkeys([*found.categories, UNKNOWN]))
    return pd.Categorical(labels, order).remove_unused_categories()


def counted(number: SupportsFloat, noun: str) -> str:
    whole = round(float(number))
    return f"{whole:,} {noun}{'s' * (whole != 1)}"


def _day(name: str) -> float:
    start = name.strip(" .").lower()
    return next((float(i) for i, day in enumerate(_DAYS) if len(start) > 1 and day.startswith(start)), np.nan)
