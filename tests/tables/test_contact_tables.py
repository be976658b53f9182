import numpy as np
import pytest

from serofit import InputError, SerofitWarning
from serofit.tables.ages import age_band
from serofit.tables.contact_tables import read_contact_matrix, read_population


@pytest.fixture
def saved(tmp_path):
    def save(text):
        (tmp_path / "table.csv").write_text(text.replace(" ", "\n"))
        return tmp_path / "table.csv"

    return save


@pytest.mark.parametrize(
    ("label", "band"),
    [
        ("10-19 years", (10, 19)),
        ("10 to 19", (10, 19)),
        ("[10,20)", (10, 19)),
        ("<5", (0, 4)),
        ("60 years +", (60, np.inf)),
        ("≥60", (60, np.inf)),
        ("7", (7, 7)),
        ("19-10", None),
        ("adults", None),
    ],
)
def test_age_bands(label, band):
    assert age_band(label) == band


@pytest.mark.parametrize(
    "text",
    [
        "participant_age,contact_age,mean_contacts 10+,10+,4 10+,5-9,3 5-9,10+,2 5-9,5-9,1",
        "age,10+,5-9,participants 5-9,2,1,40 10+,4,3,50",
        "10+,5-9,participant_age 2,1,5-9 4,3,10+",
        ",5-9,10+ 5-9,1,2 10+,3,4",
    ],
)
def test_long_and_square_matrices_read_alike(saved, text):
    matrix = read_contact_matrix(saved(text))
    assert list(matrix.index) == list(matrix.columns) == ["5-9", "10+"]
    np.testing.assert_array_equal(matrix, [[1, 2], [3, 4]])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("participant_age,contact_age,mean_contacts a,a,1 a,b,1 b,b,1", "participants b with contacts a"),
        ("site,participant_age,contact_age,mean_contacts x,a,a,1 y,a,a,2", "line 3: this pair"),
        ("age,0-9,10-19,20+ 0-9,1,2,3 10-19,1,2,3", "20\\+ should label both"),
        ("age,a a,-1", "negative"),
    ],
)
def test_faulty_matrices(saved, text, message):
    with pytest.raises(InputError, match=message):
        read_contact_matrix(saved(text))


@pytest.mark.parametrize(
    "text",
    [
        "age,n 10+,70 0-9,30",
        "lower.age.limit,population,year 0,10,2020 5,20,2020 10,30,2020 50,40,2020",
        "age_group,people 0-5,10 5-10,20 10-80,70",
    ],
)
def test_populations_are_regrouped(saved, text):
    np.testing.assert_allclose(read_population(saved(text), ["0-9", "10+"]), [30, 70])


def test_a_group_across_a_limit_is_split_with_a_warning(saved):
    with pytest.warns(SerofitWarning, match="line 2"):
        np.testing.assert_allclose(read_population(saved("age,n 0-14,30 15+,70"), ["0-9", "10+"]), [20, 80])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("age,n 0-4,1 5+,1", "open-ended"),
        ("age,n 0-4,1 10+,1", "gap"),
        ("age,n 5-9,1 10+,1", "starts at age 5"),
        ("age,n 0-9,1 10+,1 10+,2", "repeats"),
        ("age,n 0-9,0 10+,1", "nobody aged 0-9"),
    ],
)
def test_faulty_populations(saved, text, message):
    with pytest.raises(InputError, match=message):
        read_population(saved(text), ["0-9", "10+"])
