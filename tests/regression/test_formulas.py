import numpy as np
import pandas as pd
import pytest

import serofit
from serofit import InputError, SerofitWarning
from serofit.regression.design import Design
from serofit.regression.formula import parse_formula
from serofit.regression.observations import read_observations
from serofit.tables.reader import read_table

DATA = pd.DataFrame(
    {
        "site": list("AABBCC"),
        "round": [1, 2] * 3,
        "mean age": [10.5, 20, 30, 40, 50, 60],
        "dose": [0, 1, 2] * 2,
        "n.tested": [10] * 6,
        "k": [1, 2, 3, 4, 5, 6],
    }
)


def design(terms, **reference):
    formula = parse_formula(f"k | trials(n.tested) ~ {terms}")
    return Design(formula, read_observations(formula, "binomial", read_table(DATA), "refuse"), reference)


@pytest.mark.parametrize(
    ("terms", "coefficients"),
    [
        ("site * round", "Intercept site[B] site[C] round[2] site[B]:round[2] site[C]:round[2]"),
        ("site - 1", "site[A] site[B] site[C]"),
        ("round / factor(dose) - round:factor(dose)", "Intercept round[2]"),
        ("numeric(round) + log(dose + 1)", "Intercept numeric(round) log(dose+1)"),
        ("C(dose) + (1 | site/round)", "Intercept dose[1] dose[2]"),
    ],
)
def test_terms(terms, coefficients):
    assert design(terms).coefficients == coefficients.split()


def test_reference_levels_and_numeric_terms():
    assert design("site + round", site="B", round=2).coefficients == [
        "Intercept",
        "site[A]",
        "site[C]",
        "round[1]",
    ]
    age = DATA["mean age"]
    expected = np.column_stack([(age - age.mean()) / age.std(), -(age**2) / 100])
    np.testing.assert_allclose(design("0 + scale(`mean age`) + I(-`mean age`^2 / 100)").observed, expected)


def test_a_few_whole_numbers_as_a_slope_are_flagged():
    with pytest.warns(SerofitWarning, match=r"factor\(dose\)"):
        assert design("dose").coefficients == ["Intercept", "dose"]


@pytest.mark.parametrize(
    ("formula", "options", "message"),
    [
        ("k ~ print(site)", {"family": "poisson"}, "cannot call 'print'"),
        ("k ~ I(dose.sum())", {"family": "poisson"}, "cannot call"),
        ("k ~ {dose + 1}", {"family": "poisson"}, "Cannot read"),
        ("k ~ (dose | site)", {"family": "poisson"}, "intercepts only"),
        ("k ~ site * offset(dose)", {"family": "poisson"}, "stands alone"),
        ("k ~ log(dose)", {"family": "poisson"}, "rows 0, 3: log.dose. is undefined"),
        ("k ~ offset(log(dose))", {"family": "poisson"}, "rows 0, 3: .*no time at risk"),
        ("k ~ offset(`mean age`)", {"family": "poisson"}, "logarithm"),
        ("k ~ " + "*".join("abcdefghijklmnopq"), {"family": "poisson"}, "too many"),
        ("k ~ sites", {"family": "poisson"}, "Did you mean 'site'"),
        ("k ~ site", {"family": "poison"}, "Did you mean 'poisson'"),
        ("k ~ site", {}, r"trials\(tested\)"),
        ("k | trials(dose) ~ site", {}, "more k than dose"),
        ("k | trials(n.tested) ~ site", {"reference": {"site": "D"}}, "no level 'D'"),
        ("k | trials(n.tested) ~ site", {"priors": {"sight": "normal(0, 1)"}}, "no term 'sight'"),
        ("k | trials(n.tested) ~ site", {"prior": "normal(0, -1)"}, "above zero"),
        ("k | trials(n.tested) ~ site", {"sensitivity": 85}, "share up to 1"),
        ("k | trials(n.tested) ~ site", {"sensitivity": 0.9, "specificity": "2/401"}, "399/401"),
        ("k | trials(n.tested) ~ site", {"draws": 0}, "number of draws"),
    ],
)
def test_refusals(formula, options, message):
    with pytest.raises(InputError, match=message):
        serofit.glm(formula, DATA, **options)


@pytest.mark.filterwarnings("ignore::serofit.SerofitWarning")
def test_scrambled_formulas_are_read_or_refused():
    pieces = [
        *"++**::/-()()^|~`,.012",
        "site",
        "site",
        "round",
        "dose",
        "log(",
        "I(",
        "factor(",
        "scale(",
        "(1|",
    ]
    stream, outcomes = np.random.default_rng(2), set()
    for _ in range(1500):
        try:
            matrix = design(" ".join(stream.choice(pieces, stream.integers(1, 7)))).observed
        except InputError:
            outcomes.add("refused")
        else:
            assert np.isfinite(matrix).all()
            outcomes.add("read")
    assert outcomes == {"read", "refused"}
