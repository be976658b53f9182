import numpy as np
import pandas as pd
import pytest
from scipy import stats

import serofit
from serofit.report.page import Page
from serofit.studies.gudina2021.follow_up import DATA
from serofit.studies.gudina2021.regressions import add_regressions
from serofit.studies.output import StudyOutput

OURS = ["estimate", "lower", "upper"]
PUBLISHED = ["published", "published_lower", "published_upper"]


@pytest.fixture(scope="module")
def output():
    output = StudyOutput(Page("Regressions"), pd.DataFrame(), {})
    add_regressions(output, seed=1)
    return output


def test_table_s1(output):
    table = output.tables["table_s1"]
    credible, exact = (table[table["published_interval"] == kind] for kind in ("credible", "exact Poisson"))
    assert (len(credible), len(exact)) == (4, 4)
    np.testing.assert_allclose(credible[OURS], credible[PUBLISHED], rtol=0.02)
    np.testing.assert_allclose(exact[OURS[:2]], exact[PUBLISHED[:2]], rtol=0.02)
    garwood = 1e5 * stats.gamma(exact["events"] + 1).ppf(0.975) / exact["person_weeks"]
    np.testing.assert_allclose(exact["published_upper"], garwood, rtol=0.005)


def test_table_s2_agrees_best_with_highest_density_intervals(output):
    table = output.tables["table_s2"]
    gaps = np.abs(table[OURS].to_numpy() - table[PUBLISHED].to_numpy())
    assert len(table) == 20
    assert gaps[table["contrast"] != "Addis Ketema, round 2 vs St Paul's Hospital, round 3"].max() < 0.15
    pairs = [tuple(contrast.split(" vs ")) for contrast in table["contrast"][4:]]
    equal_tailed = output.fits["prevalence"].contrasts(pairs=pairs)
    assert gaps[4:].mean() < np.abs(equal_tailed[OURS].to_numpy() - table[PUBLISHED][4:].to_numpy()).mean()


def test_table_s3(output):
    table = output.tables["table_s3"]
    gaps = (table["estimate"] / table["published"] - 1).abs()
    assert len(table) == 18
    assert (gaps < np.where(table["term"].str.contains("Paul"), 0.065, 0.02)).all()


def test_prevalence(output):
    table = output.tables["prevalence"].dropna()
    assert len(table) == 9
    np.testing.assert_allclose(table[OURS], table[PUBLISHED], atol=0.6)


def test_section_3(output):
    missing, complete = output.tables["section_3_missing"], output.tables["section_3_complete_cases"]
    assert (len(missing), len(complete)) == (40, 6)
    np.testing.assert_allclose(missing["estimate"], missing["published"], atol=0.005)
    np.testing.assert_allclose(complete["estimate"], complete["published"], atol=0.06)


def test_dropout_against_quadrature(output):
    row = output.tables["section_3_dropout"].set_index(["cohort", "from_round", "to_round"])
    upper = row.loc[("St Paul's Hospital", "1", "2"), "upper (%)"] / 100
    negative, positive = stats.beta(276, 157), stats.beta(26, 28)
    assert negative.expect(lambda share: positive.cdf(share + upper)) == pytest.approx(0.975, abs=0.003)


def test_a_shuffled_long_line_list_gives_back_the_jimma_table():
    published = pd.read_csv(DATA / "follow_up.csv").query("cohort == 'Jimma Medical Center'").iloc[:, 1:]
    people = [
        (first, second, third)
        for first, second, *counts in published.itertuples(index=False)
        for third, count in zip(["negative", "positive", "missing"], counts, strict=True)
        for _ in range(count)
    ]
    tests = pd.DataFrame(
        [
            (person, i + 1, result)
            for person, results in enumerate(people)
            for i, result in enumerate(results)
        ],
        columns=["id", "round", "result"],
    )
    cohort = serofit.read_cohort(tests.query("result != 'missing'").sample(frac=1, random_state=1))
    assert cohort.histories().iloc[:, :5].to_numpy().tolist() == published.to_numpy().tolist()
    assert cohort.counts("round").to_numpy().tolist() == [["1", 510, 157], ["2", 434, 198], ["3", 372, 210]]
    second_to_third = cohort.transitions().query("from_round == '2'")[["negative", "positive", "missing"]]
    assert second_to_third.to_numpy().tolist() == [[152, 43, 41], [3, 162, 33], [7, 5, 64]]
