"""Posteriors against closed forms and quadrature."""

import numpy as np
import pandas as pd
import pytest
from scipy import special, stats

import serofit
from serofit import SerofitWarning
from serofit.regression import sampling

LIMITS = ["estimate", "lower", "upper"]
SHARES = np.array([0.5, 0.025, 0.975])
SURVEY = pd.DataFrame(
    {
        "site": list("AAABBB"),
        "round": [1, 2, 3] * 2,
        "tested": [500, 430, 370, 240, 130, 100],
        "positive": [150, 200, 210, 40, 35, 31],
    }
)


def assert_quantiles(table, cdf, ess=2500):
    """Each limit cuts off the right mass, within four Monte Carlo standard errors."""
    error = np.abs(cdf(table[LIMITS].to_numpy(float)) - SHARES)
    assert np.all(error < 4 * np.sqrt(SHARES * (1 - SHARES) / ess))


def grid_cdf(grid, density):
    return lambda value: np.interp(value, grid, (np.cumsum(density) - density / 2) / density.sum())


def test_a_saturated_binomial_model_gives_beta_posteriors():
    fit = serofit.glm("positive | trials(tested) ~ site * round", SURVEY, seed=1)
    positive, tested = SURVEY[["positive"]].to_numpy(), SURVEY[["tested"]].to_numpy()
    assert (fit.converged, fit.run["sampler"], len(fit.summary())) == (True, "nuts", 6)
    assert_quantiles(fit.estimates(), stats.beta(positive, tested - positive).cdf)


@pytest.mark.parametrize(("terms", "sampler"), [("site", "nuts"), ("0 + site", "direct")])
def test_a_saturated_poisson_model_gives_gamma_rates(terms, sampler):
    data = pd.DataFrame({"site": list("AAB"), "events": [100, 11, 44], "weeks": [2000, 913, 2556]})
    fit = serofit.glm(f"events ~ {terms} + offset(log(weeks))", data, family="poisson", seed=1)
    assert (fit.run["sampler"], len(fit.summary())) == (sampler, 2)
    assert_quantiles(fit.estimates(), stats.gamma([[111], [44]], scale=1 / np.array([[2913], [2556]])).cdf)
    ratio = stats.betaprime(44, 111, scale=2913 / 2556)
    assert_quantiles(fit.contrasts("site"), ratio.cdf)


def test_direct_draws_are_exact_even_at_the_extremes():
    data = pd.DataFrame({"site": list("ABCD"), "n": [50, 20, 10**9, 1], "pos": [0, 20, 10**7, 1]})
    with (
        pytest.warns(SerofitWarning, match="No negatives for B, D"),
        pytest.warns(match="No positives for A"),
    ):
        table = serofit.prevalence(data, "site").estimates()
    exact = stats.beta(data[["pos"]] + 1, data[["n"]].to_numpy() - data[["pos"]] + 1)
    np.testing.assert_allclose(exact.cdf(table[LIMITS]), np.tile(SHARES, (4, 1)), atol=2e-4)


def test_a_fixed_imperfect_test_gives_a_truncated_beta():
    apparent = stats.beta(13, 189)
    low, high = apparent.cdf([0.05, 0.8])
    fit = serofit.prevalence(pd.DataFrame({"n": [200], "pos": [12]}), sensitivity=0.8, specificity="95%")
    assert_quantiles(fit.estimates(), lambda p: (apparent.cdf(0.05 + 0.75 * p) - low) / (high - low), 1e6)


@pytest.mark.parametrize("sampler", ["direct", "nuts"])
def test_santa_clara(sampler, monkeypatch):
    """Counts from Bendavid et al. (2020). Quadrature gives 1.06% (0.13% to 1.89%)."""
    shares = (np.arange(400) + 0.5) / 400
    grid = np.linspace(0, 0.04, 400)
    sensitivity, specificity = stats.beta(104, 20).ppf(shares[5::10]), stats.beta(400, 3).ppf(shares)
    apparent = grid[:, None, None] * sensitivity[:, None] + (1 - grid[:, None, None]) * (1 - specificity)
    cdf = grid_cdf(grid, stats.binom.pmf(50, 3330, apparent).sum(axis=(1, 2)))
    survey = pd.DataFrame({"n": [3330], "pos": [50]})
    if sampler == "nuts":
        monkeypatch.setattr(sampling, "draw_directly", lambda *_: None)
    draws, ess = (10_000, 40_000) if sampler == "direct" else (2000, 800)
    fit = serofit.prevalence(survey, sensitivity=(103, 122), specificity=(399, 401), draws=draws, seed=1)
    assert (fit.converged, fit.run["sampler"]) == (True, sampler)
    assert_quantiles(fit.estimates(), cdf, ess)
    if sampler == "direct":
        np.testing.assert_allclose(100 * fit.estimates().iloc[0], [1.06, 0.13, 1.89], atol=0.015)


@pytest.mark.filterwarnings("ignore::serofit.SerofitWarning")
def test_groups_share_what_they_reveal_about_the_test():
    data = pd.DataFrame({"site": list("AB"), "n": [2000, 300], "pos": [4, 60]})
    fit = serofit.prevalence(data, "site", sensitivity=1, specificity="48/50", seed=1)
    grid, wrong = (np.arange(4000) + 0.5) / 8000, (np.arange(600) + 0.5) / 30000
    apparent = grid[:, None] + (1 - grid[:, None]) * wrong
    first, second = stats.binom.pmf(4, 2000, apparent), stats.binom.pmf(60, 300, apparent)
    density = second @ (first.sum(axis=0) * stats.beta.pdf(wrong, 3, 49))
    assert fit.run["sampler"] == "direct"
    assert_quantiles(fit.estimates().iloc[1:], grid_cdf(grid, density), 40_000)


def test_group_intercepts_against_quadrature():
    data = pd.DataFrame({"village": list("ABCDE"), "n": [8, 15, 60, 400, 2000], "k": [1, 9, 12, 150, 420]})
    fit = serofit.glm(
        "k | trials(n) ~ 1 + (1 | village)", data, priors={"sd(village)": "normal(0, 1)"}, seed=1
    )
    means, sds, logits = np.linspace(-4, 3, 200), np.linspace(0.02, 3.5, 200), np.linspace(-6, 4, 600)
    likelihoods = stats.binom.pmf(data["k"], data["n"], special.expit(logits)[:, None])
    marginals = stats.norm.pdf(logits, means[:, None, None], sds[:, None]) @ likelihoods
    density = marginals.prod(axis=-1) * stats.norm.pdf(means, 0, 10)[:, None] * stats.norm.pdf(sds)
    summary = fit.summary().rename(columns={"median": "estimate"})
    assert fit.converged
    assert_quantiles(summary.loc[["Intercept"]], grid_cdf(means, density.sum(axis=1)))
    assert_quantiles(summary.loc[["sd(village)"]], grid_cdf(sds, density.sum(axis=0)))
    assert fit.estimates("village")["estimate"].iloc[-1] == pytest.approx(0.21, abs=0.005)


def test_the_negative_binomial_against_quadrature():
    data = pd.DataFrame({"y": [0, 3, 19, 7, 2, 41, 5, 11], "time": [1, 2, 3, 2, 1, 4, 3, 1]})
    fit = serofit.glm("y ~ offset(log(time))", data, family="negative_binomial", seed=1)
    logs, log_shapes = np.linspace(-2, 5, 300), np.linspace(-4, 8, 300)
    mean, shape = np.exp(logs)[:, None, None] * data["time"].to_numpy(), np.exp(log_shapes)[:, None]
    density = stats.nbinom.pmf(data["y"], shape, shape / (shape + mean)).prod(axis=-1)
    density *= stats.norm.pdf(logs, 0, 10)[:, None] * stats.norm.pdf(log_shapes, 1, 2)
    assert_quantiles(fit.estimates(), grid_cdf(np.exp(logs), density.sum(axis=1)))
    shapes = fit.summary().rename(columns={"median": "estimate"}).loc[["shape"]]
    assert_quantiles(shapes, grid_cdf(np.exp(log_shapes), density.sum(axis=0)))


def test_priors_apply_to_the_uncentred_intercept_of_a_bernoulli_model():
    stream = np.random.default_rng(3)
    age = stream.integers(20, 70, 150)
    positive = stream.random(150) < special.expit(-2 + 0.04 * age)
    data = pd.DataFrame({"age": age, "result": np.where(positive, "Reactive", "neg")})
    fit = serofit.glm(
        "result ~ age", data, family="bernoulli", priors={"Intercept": "normal(0, 0.3)"}, seed=1
    )
    intercepts, slopes = np.linspace(-2, 1.5, 200), np.linspace(-0.04, 0.06, 200)
    linear = intercepts[:, None, None] + slopes[:, None] * age
    density = np.exp(special.log_expit(np.where(positive, linear, -linear)).sum(axis=-1))
    density *= stats.norm.pdf(intercepts, 0, 0.3)[:, None]
    summary = fit.summary().rename(columns={"median": "estimate"})
    assert_quantiles(summary.loc[["Intercept"]], grid_cdf(intercepts, density.sum(axis=1)))
    assert_quantiles(summary.loc[["age"]], grid_cdf(slopes, density.sum(axis=0)))
    at_zero = fit.estimates("age", at={"age": [0, 50]}).iloc[0]
    assert special.logit(at_zero["estimate"]) == pytest.approx(summary.loc["Intercept", "estimate"], abs=1e-6)


def test_an_empty_cell_has_no_estimate_and_leaves_the_others_alone():
    data = SURVEY.iloc[1:]
    with pytest.warns(SerofitWarning, match=r"No data for \(A, round 1\)"), pytest.warns(match="cannot tell"):
        table = serofit.glm("positive | trials(tested) ~ site * round", data, seed=1).estimates()
    assert table.iloc[0][LIMITS].isna().all()
    positive, tested = data[["positive"]].to_numpy(), data[["tested"]].to_numpy()
    assert_quantiles(table.iloc[1:], stats.beta(positive, tested - positive).cdf)


def test_the_seed_fixes_the_draws():
    def draws(seed):
        fit = serofit.glm("positive | trials(tested) ~ site + round", SURVEY, draws=400, seed=seed)
        return fit.idata["posterior"]["coefficient"].to_numpy()

    first = draws(5)
    assert np.array_equal(first, draws(5))
    assert not np.array_equal(first, draws(6))
    assert not np.array_equal(first[0], first[1])
