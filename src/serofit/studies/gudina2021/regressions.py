"""The appendix's regressions: Tables S1 to S3, and prevalence per cohort and round."""

import numpy as np
import pandas as pd

from serofit.api.regression import glm
from serofit.api.regression_fit import RegressionFit
from serofit.regression.estimates import ESTIMATE_COLUMNS
from serofit.studies.gudina2021.follow_up import DATA, add_follow_up
from serofit.studies.output import StudyOutput
from serofit.tables.writing import readable

_PER = 100_000
_PUBLISHED = ["published", "published_lower", "published_upper"]


def add_regressions(output: StudyOutput, *, seed: int) -> None:
    incidence = pd.read_csv(DATA / "published_s1.csv")
    rates = glm("events ~ 0 + cohort + offset(log(person_weeks))", incidence, family="poisson", seed=seed)
    shares = glm(
        "positive | trials(tested) ~ cohort * round",
        DATA / "rounds.csv",
        reference={"cohort": "Addis Ketema", "round": 2},
        seed=seed,
    )
    output.fits |= {"incidence": rates, "prevalence": shares}
    _add_prevalence(output, shares)
    _add_table_s1(output, rates, incidence)
    _add_table_s2(output, rates, shares)
    _add_table_s3(output, shares)
    add_follow_up(output)


def _side_by_side(table: pd.DataFrame) -> pd.DataFrame:
    """Each estimate with its interval in one cell; the published ones without added digits."""
    ours = ["{} ({}, {})".format(*map(readable, row)) for row in table[ESTIMATE_COLUMNS].to_numpy()]
    theirs = ["{:g} ({:g}, {:g})".format(*row) if row[0] > 0 else "" for row in table[_PUBLISHED].to_numpy()]
    rest = table.drop(columns=[*ESTIMATE_COLUMNS, *_PUBLISHED]).assign(serofit=ours, published=theirs)
    return rest.rename(columns=lambda name: name.replace("_", " "))


def _add_prevalence(output: StudyOutput, fit: RegressionFit) -> None:
    table = fit.data.merge(fit.estimates())
    table[ESTIMATE_COLUMNS] *= 100
    published = pd.read_csv(DATA / "published_prevalence.csv", dtype={"round": str})
    table = table.merge(published[["cohort", "round", *_PUBLISHED]], how="left")
    output.tables["prevalence"] = table
    output.page.heading("Prevalence by cohort and round")
    output.page.paragraph(
        "A binomial regression on cohort, round and their interaction, with the paper's Normal(0, 10) "
        "priors. Counts are by Gudina et al.; those of the communities were extracted by SeroTracker, as "
        "prevalence times the number tested."
    )
    output.page.figures(
        [fit.plot_forest(), fit.plot_over_time()],
        "Medians with 95% credible intervals. A round falls in different months for different cohorts.",
    )
    output.page.table(
        _side_by_side(table), "Prevalence in percent. The appendix gives estimates for Jimma only."
    )


def _add_table_s1(output: StudyOutput, fit: RegressionFit, published: pd.DataFrame) -> None:
    estimates = fit.estimates().astype({"cohort": str})
    estimates[ESTIMATE_COLUMNS] *= _PER
    table = published[["cohort", "events", "person_weeks"]].merge(estimates).merge(published)
    output.tables["table_s1"] = table
    output.page.heading("Table S1: seroincidence")
    output.page.table(
        _side_by_side(table),
        f"Seroconversions per {_PER:,} person-weeks: medians with equal-tailed 95% intervals. The published "
        "intervals of the four sub-cohorts equal exact Poisson confidence intervals, "
        "whose upper limits are higher.",
    )


def _add_table_s2(output: StudyOutput, rates: RegressionFit, shares: RegressionFit) -> None:
    published = pd.read_csv(DATA / "published_s2.csv", dtype={"round": str, "versus_round": str})
    parts = []
    for fit, measure, cell in (
        (rates, "rate-ratio", ["cohort"]),
        (shares, "odds-ratio", ["cohort", "round"]),
    ):
        rows = published[published["measure"] == measure].reset_index(drop=True)
        sides = (rows[[prefix + name for name in cell]].itertuples(index=False) for prefix in ("", "versus_"))
        ours = fit.contrasts(cell, pairs=list(zip(*sides, strict=True)), interval="highest-density")
        parts.append(ours.drop(columns="probability_greater").join(rows[_PUBLISHED]))
    output.tables["table_s2"] = table = pd.concat(parts, ignore_index=True)
    output.page.heading("Table S2: differences between cohorts")
    output.page.figures(
        [rates.plot_forest(parts[0]), shares.plot_forest(parts[1])],
        "Ratios of incidence, and odds ratios of prevalence, with 95% highest-density intervals.",
    )
    output.page.table(
        _side_by_side(table),
        "The published values have one decimal, and agree better with highest-density intervals than with "
        "equal-tailed ones. Addis Ababa's cohorts are paired by calendar period, so rounds can differ.",
    )


def _add_table_s3(output: StudyOutput, fit: RegressionFit) -> None:
    published = pd.read_csv(DATA / "published_s3.csv")
    draws = fit.idata["posterior"]["coefficient"].sel(term=list(published["term"])).to_numpy()
    columns = draws.mean(axis=(0, 1)), *np.quantile(draws, [0.025, 0.975], axis=(0, 1))
    ours = pd.DataFrame(np.exp(columns).T, columns=ESTIMATE_COLUMNS)
    output.tables["table_s3"] = table = published[["term"]].join(ours).join(published[_PUBLISHED])
    output.page.heading("Table S3: cohort and round effects")
    output.page.table(
        _side_by_side(table),
        "Odds ratios against Addis Ketema in round 2: the exponential of each coefficient's mean, with its "
        "equal-tailed 95% interval. St Paul's published denominators differ a little from these counts.",
    )
