"""Fitting regressions: by formula, or per group straight from a survey table."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import pandas as pd

from serofit.api.regression_fit import Columns, RegressionFit, View
from serofit.regression.cautions import cautions
from serofit.regression.cells import POPULATION_NAMES, population_cells
from serofit.regression.estimates import ESTIMATE_COLUMNS
from serofit.regression.expressions import quoted
from serofit.regression.formula import parse_formula
from serofit.regression.model import Model, build_model
from serofit.regression.observations import FAMILIES, read_observations
from serofit.regression.priors import COEFFICIENT_PRIOR, UNIFORM_PREVALENCE
from serofit.regression.sampling import sample
from serofit.support.errors import InputError, listing, require_choice, warn
from serofit.tables.accuracy import AccuracyInput
from serofit.tables.cohorts import Convention
from serofit.tables.dates import DateOrder
from serofit.tables.incidence import read_incidence
from serofit.tables.reader import Indeterminate, Source, Table, name_key, read_table
from serofit.tables.roles import Roles
from serofit.tables.surveys import group_names, read_survey


def glm(
    formula: str,
    data: Source,
    *,
    family: str = "binomial",
    reference: Mapping[str, object] | None = None,
    prior: str = COEFFICIENT_PRIOR,
    priors: Mapping[str, str] | None = None,
    sensitivity: AccuracyInput = 1.0,
    specificity: AccuracyInput = 1.0,
    indeterminate: Indeterminate = "refuse",
    chains: int = 4,
    draws: int = 2500,
    seed: int | None = None,
) -> RegressionFit:
    """Fit a binomial, bernoulli, poisson or negative-binomial regression to a DataFrame or a file.

    `formula` is as in brms: "positive | trials(tested) ~ cohort * round + (1 | village)", or
    "events ~ cohort + offset(log(person_weeks))". `reference` maps factors to their reference levels.
    `prior` is for every coefficient that `priors` does not name by term. `sensitivity` and `specificity`
    are shares, or validation counts as (correct, total). `draws` is per chain.
    """
    # As brms and Bambi spell it.
    if name_key(str(family)) in ("negbinomial", "negativebinomial"):
        family = "negative-binomial"
    require_choice("family", family, FAMILIES)
    parsed = parse_formula(formula)
    model = build_model(
        parsed,
        family,
        read_observations(parsed, family, read_table(data), indeterminate),
        reference=reference or {},
        prior=prior,
        priors=priors or {},
        sensitivity=sensitivity,
        specificity=specificity,
    )
    return _fit(model, View(model.design.factors), chains, draws, seed)


def prevalence(
    data: Source,
    by: Columns = (),
    *,
    sensitivity: AccuracyInput = 1.0,
    specificity: AccuracyInput = 1.0,
    population: Source | None = None,
    prior: str = UNIFORM_PREVALENCE,
    columns: Mapping[str, str] | None = None,
    indeterminate: Indeterminate = "refuse",
    date_order: DateOrder | None = None,
    draws: int | None = None,
    seed: int | None = None,
) -> RegressionFit:
    """Prevalence in each group of `by`, from counts or a line list.

    `prior` is for each group's logit; the default is uniform on prevalence. `population`, a table of strata
    and their sizes, post-stratifies each group. `columns` maps roles such as tested to unusual names.
    """
    table, by = read_table(data, date_order=date_order), group_names(by, ESTIMATE_COLUMNS)
    census = None if population is None else read_table(population)
    strata = [] if census is None else _strata(table, census, by)
    counts = read_survey(table, by=[*by, *strata], columns=columns, indeterminate=indeterminate)
    pooling = f" + (1 | {':'.join(map(quoted, [*by, *strata]))})" if strata else ""
    formula = f"positive | trials(tested) ~ {_cell_means(by)}{pooling}"
    model = _grouped_model(formula, "binomial", counts, table, prior, sensitivity, specificity)
    view = View(by)
    if census is not None:
        cells, sizes = population_cells(model, census, by, {})
        name = next(name for name in POPULATION_NAMES if name not in map(name_key, cells))
        view = View(by, cells.assign(**{name: sizes}))
    return _fit(model, view, 4, _default_draws(len(counts)) if draws is None else draws, seed)


def incidence(
    data: Source,
    by: Columns = (),
    *,
    per: float = 1.0,
    convention: Convention = "full-interval",
    round_weeks: float | Sequence[float] | None = None,
    prior: str = COEFFICIENT_PRIOR,
    columns: Mapping[str, str] | None = None,
    indeterminate: Indeterminate = "refuse",
    date_order: DateOrder | None = None,
    draws: int | None = None,
    seed: int | None = None,
) -> RegressionFit:
    """Seroconversions per `per` units of person-time in each group of `by`, from counts or a line list.

    A line list gives person-weeks, from its dates or from `round_weeks`, the weeks between rounds. Someone
    who converts is at risk for the whole interval before the positive test, or with "midpoint" for half.
    """
    if not (per > 0 and math.isfinite(per)):
        raise InputError(f"Rates are per a positive amount of person-time, such as 100000, not {per}.")
    table, by = read_table(data, date_order=date_order), group_names(by, ESTIMATE_COLUMNS)
    counts = read_incidence(
        Roles(table, columns), by, indeterminate=indeterminate, convention=convention, round_weeks=round_weeks
    )
    formula = f"events ~ {_cell_means(by)} + offset(log({counts.columns[-1]}))"
    model = _grouped_model(formula, "poisson", counts, table, prior, 1.0, 1.0)
    return _fit(model, View(by, per=per), 4, _default_draws(len(counts)) if draws is None else draws, seed)


def _cell_means(by: Sequence[str]) -> str:
    return f"0 + {':'.join(map(quoted, by))}" if by else "1"


def _default_draws(cells: int) -> int:
    """Enough for a third digit where they are cheap."""
    return 10_000 if cells <= 50 else 2500


def _grouped_model(
    formula: str,
    family: str,
    counts: pd.DataFrame,
    source: Table,
    prior: str,
    sensitivity: AccuracyInput,
    specificity: AccuracyInput,
) -> Model:
    parsed = parse_formula(formula)
    data = read_observations(parsed, family, replace(read_table(counts), name=source.name), "refuse")
    return build_model(
        parsed,
        family,
        data,
        reference={},
        prior=prior,
        priors={},
        sensitivity=sensitivity,
        specificity=specificity,
    )


def _strata(survey: Table, census: Table, by: Sequence[str]) -> list[str]:
    size = census.require("the population of each stratum", POPULATION_NAMES)
    others = [name for name in census.columns if name != size and name_key(name) not in map(name_key, by)]
    strata = [name for name in others if survey.find([name])]
    if not strata:
        raise InputError(
            f"{census.name} shares no column of strata with {survey.name}, beyond the groups. "
            f"Give it one of: {listing(survey.columns, 12)}."
        )
    if unused := [name for name in others if name not in strata]:
        warn(f"{survey.name} has no column {listing(unused)}, so estimates are not weighted by it.")
    return strata


def _fit(model: Model, view: View, chains: int, draws: int, seed: int | None) -> RegressionFit:
    for caution in cautions(model):
        warn(caution)
    sampled = sample(model, chains=chains, draws=draws, seed=seed)
    fit = RegressionFit(sampled.idata, sampled.run, model, view)
    if not fit.converged:
        from serofit.report.regression_page import failure

        warn(failure(fit.summary(), sampled.run))
    return fit
