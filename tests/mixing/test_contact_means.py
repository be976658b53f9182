import numpy as np
import pandas as pd
import pytest
from scipy import stats

from serofit import InputError, anova_sample_size, compare_contacts, mean_contacts

COUNTS = {"a": [0, 2, 4, 6], "b": [5, 7, 9, 11], "c": [1, 3, 5, 7]}
PEOPLE = pd.DataFrame({"id": range(12), "site": np.repeat(list(COUNTS), 4), "age": [5, 50] * 6})
MET = pd.DataFrame({"id": np.repeat(range(12), np.ravel(list(COUNTS.values()))), "setting": "home"})
T_WITH_3_DEGREES = 3.182446


def test_means_have_t_intervals_and_need_no_ages_of_contacts():
    found = mean_contacts(PEOPLE, MET, by="site").set_index("site")
    margin = T_WITH_3_DEGREES * np.sqrt(20 / 3 / 4)
    assert list(found.loc["b"]) == pytest.approx([4, 8, 8 - margin, 8 + margin])
    by_age = mean_contacts(PEOPLE, MET, age_limits=[0, 18])
    assert dict(zip(by_age["participant_age"], by_age["mean_contacts"], strict=True)) == {"0-17": 4, "18+": 6}


def test_school_counts_are_a_setting_and_weights_apply():
    people = PEOPLE.assign(school_contacts=[12] + [0] * 11, w=[3] * 4 + [1] * 8)
    found = mean_contacts(people, MET, by="setting", weights="w")
    assert list(found["mean_contacts"]) == pytest.approx([(36 + 32 + 16) / 20, 36 / 20])


def test_three_groups_get_anova_tukey_and_kolmogorov_smirnov():
    found = compare_contacts(PEOPLE, MET, by="site").set_index(["test", "first", "second"])
    assert found.loc[("ANOVA", "", ""), "statistic"] == pytest.approx(28 / (20 / 3))
    # The studentised range for 3 groups and 9 degrees of freedom is 3.9485.
    margin = 3.9485 * np.sqrt(20 / 3 / 4)
    assert list(found.loc["Tukey", "a", "b"][:3]) == pytest.approx([-5, -5 - margin, -5 + margin], abs=1e-3)
    assert found.loc[("Kolmogorov-Smirnov", "a", "b"), "statistic"] == 0.75


def test_two_groups_get_a_t_test(command, tmp_path):
    PEOPLE.to_csv(tmp_path / "p.csv", index=False)
    MET.to_csv(tmp_path / "c.csv", index=False)
    options = "--by", "site", "--where", "site=a,b", "--compare", "--format", "csv"
    row = (
        command("mean-contacts", tmp_path / "p.csv", tmp_path / "c.csv", *options)
        .out.splitlines()[1]
        .split(",")
    )
    assert row[:3] == ["t-test", "a", "b"]
    assert float(row[6]) == pytest.approx(-5 / np.sqrt(10 / 3))


def test_settings_of_the_same_people_are_not_compared_as_groups():
    with pytest.raises(InputError, match="separate participants"):
        compare_contacts(PEOPLE, MET, by="setting")


def test_the_sample_size_has_its_power_in_simulated_surveys():
    size = anova_sample_size(7, 0.13)
    assert size == pytest.approx(120, abs=5)
    means = np.arange(7) * 0.13 / np.arange(7).std()
    surveys = np.random.default_rng(1).normal(means[:, None, None], 1, (7, size, 4000))
    assert np.mean(stats.f_oneway(*surveys).pvalue < 0.05) == pytest.approx(0.8, abs=0.02)
    # Two groups half a standard deviation apart need the familiar 64 each.
    assert anova_sample_size(2, 0.25) == 64
    with pytest.raises(InputError, match="fractions"):
        anova_sample_size(7, 0.13, power=80)
