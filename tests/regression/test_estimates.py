"""Marginal estimates, contrasts and post-stratification, on counts so large that the answers are known."""

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, special, stats

import serofit
from serofit import InputError, SerofitWarning

SURVEY = pd.DataFrame(
    {
        "site": list("AABB"),
        "age": ["young", "old"] * 2,
        "n": np.array([1, 3, 2, 2]) * 10**8,
        "pos": np.array([0.1, 1.2, 0.4, 1.0]) * 10**8,
    }
)


@pytest.fixture(scope="module")
def fit():
    return serofit.prevalence(SURVEY, ["site", "age"], seed=1)


def estimates(table):
    return pytest.approx(list(table["estimate"]), rel=1e-3)


def test_averaging_over_another_factor(fit):
    logits = special.logit([[0.1, 0.4], [0.2, 0.5]])
    assert list(special.expit(logits.mean(axis=1))) == estimates(fit.estimates("site"))
    assert estimates(fit.estimates("site", at={"age": "old"})) == [0.4, 0.5]
    assert estimates(fit.estimates("site", population="sample")) == [2.3 / 8, 3.1 / 8]


def test_post_stratification(fit):
    ages = pd.DataFrame({"Age": ["Young", "old"], "population": [900, 100]})
    assert estimates(fit.estimates("site", population=ages)) == [0.13, 0.23]
    census = SURVEY[["site", "age"]].assign(count=[5, 1, 3, 1])
    assert estimates(fit.estimates([], population=census)) == [0.2]
    with pytest.raises(InputError, match="no column for site"):
        fit.estimates([], population=ages)
    with pytest.raises(InputError, match="row 1: the survey has no age 'older'"):
        fit.estimates("site", population=ages.replace("old", "older"))


def test_prevalence_weighted_to_a_population_survives_storage(tmp_path):
    survey = SURVEY.assign(n=SURVEY["n"] / 1000, pos=SURVEY["pos"] / 1000)
    ages = pd.DataFrame({"age": ["young", "old"], "population": [900, 100]})
    weighted = serofit.prevalence(survey, "site", population=ages, draws=1000, seed=1)
    assert list(weighted.estimates()["estimate"]) == pytest.approx([0.13, 0.23], abs=5e-4)
    weighted.save(tmp_path)
    pd.testing.assert_frame_equal(serofit.load_fit(tmp_path).estimates(), weighted.estimates())
    with pytest.warns(SerofitWarning, match="No data for .*infant"):
        wider = weighted.estimates(
            population=pd.DataFrame({"age": ["young", "old", "infant"], "n": [8, 1, 1]})
        )
    assert (wider["upper"] - wider["lower"]).min() > 0.03


@pytest.mark.parametrize(
    ("measure", "expected"),
    [("odds-ratio", [1.5, 2.25]), ("risk-ratio", [1.25, 2]), ("difference", [0.1, 0.1])],
)
def test_measures_within_strata(fit, measure, expected):
    table = fit.contrasts("site", within="age", measure=measure)
    assert table[["age", "contrast"]].to_numpy().tolist() == [["old", "B vs A"], ["young", "B vs A"]]
    assert expected == estimates(table)


def test_choosing_what_to_compare(fit):
    assert len(fit.contrasts()) == 6
    against = fit.contrasts(reference={"age": "young", "site": "A"}, measure="risk-ratio")
    assert estimates(against) == [4, 5, 2]
    pair = fit.contrasts(pairs=[(("A", "young"), "B,old")], measure="risk-ratio")
    assert (list(pair["contrast"]), estimates(pair)) == (["A, young vs B, old"], [0.2])
    assert list(pair["probability_greater"]) == [0]
    with pytest.raises(InputError, match="no group 'C'"):
        fit.contrasts("site", reference="C")
    with pytest.raises(InputError, match="rate-ratio"):
        fit.contrasts(measure="rate-ratio")


def test_a_nested_factor_is_not_crossed():
    survey = SURVEY.assign(village=list("wxyz"))
    fit = serofit.prevalence(survey, ["site", "village"])
    assert len(fit.estimates()) == 4
    assert estimates(fit.estimates([], population=pd.DataFrame({"village": list("wxyz"), "n": 1}))) == [0.3]


def test_highest_density_intervals():
    exact = stats.beta(3, 29)
    tail = optimize.minimize_scalar(lambda q: exact.ppf(q + 0.9) - exact.ppf(q), bounds=(0, 0.1)).x
    fit = serofit.prevalence(pd.DataFrame({"n": [30], "pos": [2]}))
    table = fit.estimates(interval="highest-density", level=0.9)
    np.testing.assert_allclose(table[["lower", "upper"]].iloc[0], exact.ppf([tail, tail + 0.9]), atol=5e-4)


def test_every_group_is_in_the_legend_and_the_legend_is_in_the_figure():
    names = ["_other", "Health workers of the referral hospital and of its outlying clinics"]
    data = pd.DataFrame({"site": names * 2, "round": [1, 1, 2, 2], "tested": 50, "positive": 10})
    figure = serofit.prevalence(data, ["site", "round"], draws=100, seed=1).plot_over_time()
    figure.draw_without_rendering()
    (legend,) = figure.legends
    assert {text.get_text().replace("\n", " ") for text in legend.get_texts()} == set(names)
    assert legend.get_window_extent().width < figure.bbox.width


def test_working_in_chunks_changes_nothing_and_too_many_draws_are_refused(monkeypatch):
    data = pd.DataFrame({"site": list("abcde"), "tested": 50, "positive": [5, 10, 15, 20, 25]})
    fit = serofit.prevalence(data, "site", draws=100, seed=1)
    whole = fit.contrasts(), fit.estimates([], population="sample")
    monkeypatch.setattr("serofit.regression.estimates._VALUES_AT_ONCE", 1200)
    pd.testing.assert_frame_equal(fit.contrasts(), whole[0])
    pd.testing.assert_frame_equal(fit.estimates([], population="sample"), whole[1])
    monkeypatch.setattr("serofit.regression.sampling._MOST_VALUES", 1000)
    with pytest.raises(serofit.InputError, match="400 draws of 5 groups"):
        fit.estimates()
