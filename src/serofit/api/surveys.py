"""`serofit.survey_problem`: from a serosurvey's table to a PEtab problem."""

import datetime
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import pandas as pd
import sympy as sp

from serofit.models.catalogue import shares_in
from serofit.models.expressions import symbol
from serofit.models.scenarios import formula_reader
from serofit.models.symbols import read_symbols
from serofit.problem import survey_data
from serofit.problem.definition import Context, Definition, Experiment, Measurement, Observable, Period
from serofit.problem.noise import NOISE
from serofit.problem.priors import Prior
from serofit.problem.problem import Problem
from serofit.problem.survey_data import DISPERSION, count_measurement, count_observable
from serofit.problem.survey_models import SurveyModel, log_uniform, survey_model
from serofit.problem.survey_parameters import ParameterChoices
from serofit.problem.writing import NeedsVersion2, write_problem
from serofit.support.errors import InputError, require_choice
from serofit.support.files import PathLike
from serofit.tables.accuracy import parse_accuracy
from serofit.tables.days import day_of, read_date
from serofit.tables.reader import Source, read_table
from serofit.tables.surveys import read_survey

type Day = str | datetime.date
type Names = Sequence[str] | str

_POSITIVITY, _SCALE = "measured_positivity", "tpr_scale"
_MOST_CHANGES = 20


def survey_problem(
    data: Source,
    model: PathLike = "seir",
    *,
    start_date: Day,
    by: Names = (),
    vary: Names = (),
    share: Names = (),
    priors: Mapping[str, str] | None = None,
    fixed: Mapping[str, float] | None = None,
    noise: Literal["binomial", "beta-binomial", "poisson", "negative-binomial", "normal"] = "binomial",
    sensitivity: float | str | tuple[int, int] | None = None,
    specificity: float | str | tuple[int, int] | None = None,
    waning: bool = False,
    changes: Sequence[Day | tuple[Day, Day]] = (),
    positivity: Source | None = None,
    positivity_sd: float = 0.02,
    hold_out_rounds: Sequence[object] | str | int = (),
    hold_out_from: Day | None = None,
    subgroup: str | None = None,
    observable: str | None = None,
    infected: Names = (),
    contacts: Source | None = None,
    population: Source | None = None,
    columns: Mapping[str, str] | None = None,
    date_order: Literal["dmy", "mdy"] | None = None,
    indeterminate: Literal["refuse", "exclude", "negative", "positive"] = "refuse",
    title: str | None = None,
) -> Problem:
    """The problem of fitting `model` to counts or a line list. `docs/surveys.md` explains each option.

    `model` is seir, two-population, variant, age-sir, age-seir, or an SBML or Antimony file. Each `by` group is
    its own epidemic from `start_date` on. They share all parameters but I0, unless `vary` and `share` say
    otherwise. `priors` are written like `"log-normal(1.6, 0.5)"`. A change in transmission is a date, or two
    between which it is estimated.
    """
    require_choice("noise", noise, survey_data.SURVEY_NOISE)
    start, by, priors, fixed = (
        read_date(start_date, "The start date"),
        _names(by),
        dict(priors or {}),
        dict(fixed or {}),
    )
    changes = [changes] if isinstance(changes, str | datetime.date) else list(changes)
    if len(changes) > _MOST_CHANGES:
        raise InputError(
            f"There are {len(changes)} changes in transmission, and the limit is {_MOST_CHANGES}. Give fewer."
        )
    base = survey_model(
        model,
        waning=waning,
        changes=len(changes),
        contacts=contacts,
        population=population,
        infected=_names(infected),
        has_priors=bool(priors),
    )
    table = read_table(data, date_order=date_order)
    if subgroup is None and base.subgroup_columns and observable is None:
        subgroup = table.require(
            f"each row's subgroup in the model {base.name}", base.subgroup_columns, flag="--subgroup"
        )
    if subgroup is not None and (observable is not None or table.column(subgroup) in map(table.column, by)):
        raise InputError(
            f"'{subgroup}' picks the model's subgroup, so it goes with neither --by nor --observable. Leave that out."
        )
    keys = [*by, subgroup] if subgroup else by
    rows = read_survey(table, by=keys, columns=columns, indeterminate=indeterminate, dated=True)
    by, labels = list(rows.columns[: len(by)]), rows.iloc[:, len(by)].astype(str) if subgroup else None
    last_fitted = (
        math.inf if hold_out_from is None else day_of(hold_out_from, start, "The date to hold out from")
    )
    rounds = [hold_out_rounds] if isinstance(hold_out_rounds, str | int) else list(hold_out_rounds)
    rows, groups = survey_data.placed_rows(
        rows.assign(subgroup_label=labels), table.name, by, start, rounds, last_fitted
    )

    symbols = read_symbols(base.sbml)
    draft = _Draft(
        base, ParameterChoices(dict(symbols.inputs), dict(symbols.labels), dict(base.priors), {"I0", _SCALE})
    )
    draft.add_timing(changes, start, rows["day"].max())
    accuracies = {"sensitivity": sensitivity, "specificity": specificity}
    draft.add_test(accuracies, {*priors, *fixed}, next(iter(groups)))
    draft.add_counts(rows, table.name, noise, observable)
    if positivity is not None:
        series = survey_data.positivity_rows(read_table(positivity, date_order=date_order), by, groups, start)
        draft.add_positivity(series, positivity_sd, last_fitted)
    draft.choices.choose(_names(vary), _names(share), [*accuracies, DISPERSION])
    if len(groups) == 1:
        draft.choices.varying.clear()
    parameters = draft.choices.table(groups, priors, fixed)
    experiments = {
        group: Experiment(
            group,
            name,
            (Period(0.0, {item: symbol(f"{item}_{group}") for item in sorted(draft.choices.varying)}),),
        )
        for group, name in groups.items()
    }
    context = Context(
        title=title or f"{base.name} fitted to {table.name.replace(chr(92), '/').rpartition('/')[2]}",
        start_date=start,
        proportions=(*draft.observables, *shares_in(base.sbml)),
        validation=tuple(name for name in draft.observables if name.endswith("_validation")),
        strains=base.strains,
        notes=(
            f"Day 0 is {start}. Each row of the survey counts at the middle of its sampling period.",
            *base.notes,
        ),
    )
    definition = Definition(
        base.sbml,
        tuple(parameters),
        draft.observables,
        experiments,
        tuple(draft.fitted),
        tuple(draft.held_out),
        context,
    )
    try:
        return Problem(write_problem(definition, 1))
    except NeedsVersion2:
        return Problem(write_problem(definition, 2))


def _names(given: Names) -> list[str]:
    return [given] if isinstance(given, str) else list(given)


@dataclass
class _Draft:
    base: SurveyModel
    choices: ParameterChoices
    observables: dict[str, Observable] = field(default_factory=dict)
    fitted: list[Measurement] = field(default_factory=list)
    held_out: list[Measurement] = field(default_factory=list)
    accuracy: dict[str, sp.Expr] = field(default_factory=dict)

    def add_timing(self, changes: Sequence[Any], start: datetime.date, last_day: float) -> None:
        if self.base.name == "variant":
            self.choices.priors["t0"] = Prior("uniform", (0, max(last_day, 1)), 0, math.inf)
        earliest = 0.0
        for number, change in enumerate(changes, start=1):
            ends = (
                change.split("..")
                if isinstance(change, str)
                else change
                if isinstance(change, list | tuple)
                else [change]
            )
            days = [day_of(end, start, f"Change {number}") for end in ends]
            if len(days) not in (1, 2) or days[0] < earliest or (len(days) == 2 and days[0] >= days[1]):
                raise InputError(
                    f"Change {number} ({change}) must be a date, or an earlier and a later one, and lie after the "
                    "start date and the change before it. Put the changes in order."
                )
            self.choices.add(
                f"change_time_{number}",
                "",
                days[0] if len(days) == 1 else Prior("uniform", tuple(days), *days),
            )
            earliest = days[-1]

    def add_test(self, accuracies: Mapping[str, Any], mentioned: set[str], group: str) -> None:
        """Validation counts become measurements, which carry their uncertainty without a prior that PEtab lacks."""
        for name, given in accuracies.items():
            self.accuracy[name] = sp.S.One if given is None and name not in mentioned else symbol(name)
            if self.accuracy[name] == 1:
                self.base.notes.append(f"The test's {name} is taken to be perfect.")
                continue
            known = parse_accuracy(name, 1 if given is None else given)
            self.choices.add(
                name,
                f"Test {name}",
                known.share if known.total is None else Prior("uniform", (0, 1), 0, 1),
                (0, 1),
            )
            if known.total is not None:
                observable = count_observable(
                    f"{name}_validation", f"Validation of {name}", symbol(name), "binomial"
                )
                self.observables[observable.id] = observable
                self.fitted.append(count_measurement(observable, group, 0.0, int(known.correct), known.total))
        if sum(self.choices.values.get(name, 1) for name in accuracies) <= 1:
            raise InputError(
                "Sensitivity and specificity add up to 1 or less, so the test says nothing. Check both."
            )

    def add_counts(self, rows: pd.DataFrame, source: str, noise: str, formula: str | None) -> None:
        if NOISE[noise].counts and NOISE[noise].spread:
            limit = 0.5 if NOISE[noise].capped else 10
            self.choices.add(
                DISPERSION, "Overdispersion of the counts", log_uniform(1e-5, limit), (0, 2 * limit)
            )
        symbols = read_symbols(self.base.sbml)
        for row in rows.itertuples():
            if noise == "normal" and row.positive in (0, row.tested):
                raise InputError(
                    f"{source}, line {row.line}: at {row.positive} of {row.tested}, normal noise has an sd of zero. Use binomial noise."
                )
            try:
                true = (
                    formula_reader(self.base.sbml, symbols.names)(formula, "The observable")
                    if formula
                    else self.base.seroprevalence(row.subgroup_label)
                )
            except InputError as error:
                raise InputError(
                    f"{source}, line {row.line}: {error}" if row.subgroup_label else str(error)
                ) from None
            name = f"measured_{true if true.is_Symbol else 'seroprevalence'}"
            if name not in self.observables:
                apparent = self.accuracy["sensitivity"] * true + (1 - self.accuracy["specificity"]) * (
                    1 - true
                )
                label = (
                    symbols.labels.get(str(true), "Seroprevalence")
                    if row.subgroup_label
                    else "Seroprevalence"
                )
                self.observables[name] = count_observable(
                    name, label if apparent == true else f"{label}, as tested", apparent, noise
                )
            point = count_measurement(
                self.observables[name], row.group_id, float(row.day), int(row.positive), int(row.tested)
            )
            (self.held_out if row.held_out else self.fitted).append(point)

    def add_positivity(self, series: pd.DataFrame, sd: float, last_fitted: float) -> None:
        if not 0 < sd < 1:
            raise InputError(
                f"The sd of test positivity is {sd}. Give a share between 0 and 1, such as 0.02."
            )
        self.choices.add(_SCALE, "Test positivity per share infected", log_uniform(0.1, 1000))
        self.observables[_POSITIVITY] = Observable(
            _POSITIVITY, "Test positivity", symbol(_SCALE) * self.base.infected_share(), sp.Float(sd)
        )
        self.base.notes.append(
            f"Test positivity is taken to be proportional to the share infected, with an assumed sd of {sd:g}."
        )
        for row in series.itertuples():
            point = Measurement(_POSITIVITY, row.group_id, float(row.day), float(row.positivity))
            (self.held_out if row.day >= last_fitted else self.fitted).append(point)
