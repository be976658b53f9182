import numpy as np
import pandas as pd
import pytest

from serofit import InputError
from serofit.studies.trentini2021 import published
from serofit.studies.trentini2021.epidemics import ANALYSES, Epidemic, point_draw, random_draws
from serofit.studies.trentini2021.inputs import load_inputs
from serofit.studies.trentini2021.study import reproduce


@pytest.fixture(scope="module")
def study():
    return reproduce(runs=60, seed=1, workers=1)


def test_r_from_the_case_curve(study):
    growth = study.tables["growth"].set_index("family")
    assert growth.loc["poisson", "growth_per_day"] == pytest.approx(0.0841, abs=1e-4)
    assert list(growth.loc["poisson", ["R", "lower", "upper"]]) == pytest.approx(
        [1.634, 1.60, 1.67], abs=0.004
    )
    widths = growth["upper"] - growth["lower"]
    assert widths["quasi-poisson"] / widths["poisson"] == pytest.approx(9.5**0.5, rel=0.04)


def test_deterministic_final_sizes_match_an_independent_calculation(study):
    closed, opened = (part for _, part in study.tables["deterministic"].groupby("schools"))
    assert list(closed["infected_percent"].round(1)) == [44.5, 39.1, 50.6]
    assert list(closed["symptomatic_percent"].round(1)) == [10.8, 9.5, 12.1]
    assert list(closed["critical_percent"].round(2)) == [0.52, 0.43, 0.54]
    assert list(opened["infected_percent"].round(1)) == [55.4, 51.3, 61.8]
    assert set(opened["zone_r"].round(2)) == {1.74}


def test_each_stochastic_run_ends_near_its_own_final_size():
    draws = random_draws(np.linspace(1.5, 2.5, 40), np.random.default_rng(1))
    epidemic = Epidemic(ANALYSES["children half as infectious"], load_inputs(40, 1), draws)
    gaps = epidemic.simulate(0, 1, 1, None) - epidemic.final_size(0)
    assert np.abs(gaps).max() < 0.02
    assert np.abs(gaps.mean(axis=0)).max() < 0.003


def test_each_analysis_is_calibrated_to_its_own_r():
    inputs = load_inputs(2, 1)
    found = {name: Epidemic(analysis, inputs, point_draw(1.5)) for name, analysis in ANALYSES.items()}
    own = found.pop("transmission rate by context")
    assert [own.reproduction_number(c).item() for c in range(3)] == pytest.approx([1.5] * 3)
    del found["schools open"]
    zone = [epidemic.zone_reproduction_number().item() for epidemic in found.values()]
    assert zone == pytest.approx([1.5, 1.5, 1.2, 1.8, 1.5, 1.5])


def test_susceptibility_keeps_its_published_intervals():
    draws = random_draws(np.ones(100_000), np.random.default_rng(1)).susceptibility
    found = np.quantile(draws[:, [0, 3, 6]], [0.5, 0.025, 0.975], axis=0).T
    np.testing.assert_allclose(found, [[0.33, 0.24, 0.47], [1, 1, 1], [1.47, 1.16, 2.06]], rtol=0.01)


def test_the_stand_in_is_labelled_wherever_it_shows(study):
    for name, table in study.tables.items():
        assert name == "growth" or set(table["inputs"]) == {"stand-in"}
    assert "rest on a stand-in" in study.page.html()
    assert (study.tables["averted"].query("age == 'all'")["lower"] > 0).all()


def test_own_diaries_of_uniform_mixing_give_the_one_group_answer(command, tmp_path):
    """Everyone meets one person of each age at home, and as many again at school."""
    ages = list(published.AGE_LIMITS)
    people = pd.DataFrame({"id": range(14), "age": ages * 2, "site": ["=hill"] * 7 + ["ወሊሶ"] * 7})
    tables = {
        "participants": people.assign(school_contacts=7),
        "contacts": pd.DataFrame({"id": np.repeat(range(14), 7), "age": ages * 14, "setting": "Home"}),
        "classmates": pd.DataFrame({"age": ages}),
        "population": people[["site", "age"]].assign(population=20_000),
    }
    options = []
    for name, table in tables.items():
        table.to_csv(tmp_path / f"{name}.csv", index=False)
        options += [f"--{name}", tmp_path / f"{name}.csv"]
    out = tmp_path / "out"
    done = command(
        "reproduce",
        "trentini2021",
        "--out",
        out,
        "--context",
        "site",
        "--runs",
        8,
        "--seed",
        1,
        "--workers",
        1,
        *options,
    )
    assert done.status == 0, done.err
    headline = pd.read_csv(out / "headline.csv").set_index("quantity")
    assert set(headline["inputs"]) == {"own data"}
    assert headline.loc["R lowered by closure, %", "estimate"] == pytest.approx(50)
    r = headline.loc["R, schools closed", "estimate"]
    rates = pd.read_csv(out / "attack_rates.csv").query("analysis == 'equal susceptibility' and age == 'all'")
    infected = rates.query("outcome == 'infected'")["estimate"] / 100
    np.testing.assert_allclose(infected, 1 - np.exp(-r * infected), atol=0.005)


def test_an_own_age_structure_keeps_the_label_on_the_contacts():
    ages = pd.DataFrame({"age": published.AGE_LIMITS, "share": 1 / 7})
    inputs = load_inputs(2, 1, population=ages)
    assert inputs.label == "stand-in contacts"
    np.testing.assert_allclose(inputs.people.sum(axis=1), 449_460 * np.array([0.68, 0.18, 0.14]), atol=4)
    with pytest.raises(InputError, match="both --participants and --contacts"):
        load_inputs(2, 1, participants=ages)
