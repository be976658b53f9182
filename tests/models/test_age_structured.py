import libsbml
import numpy as np
import pandas as pd
import pytest
import roadrunner
from scipy import integrate

from serofit import InputError, age_structured_model, next_generation, simulate_ensemble
from serofit.mixing.final_size import final_size
from serofit.models.age_structured import infected_species

# Neither symmetric nor reciprocal, so that any transposition shows.
CONTACTS = np.array([[6.0, 3.0], [0.5, 4.0]])
PEOPLE = np.array([2e5, 8e5])
BY_AGE = {"susceptibility": np.array([0.4, 1.2]), "infectiousness": np.array([0.5, 1.0])}


def model(structure="sir", **options):
    return age_structured_model(
        CONTACTS, PEOPLE, structure=structure, reproduction_number=1.8, **BY_AGE, **options
    )


def solve(sbml, days, names):
    runner = roadrunner.RoadRunner(sbml)
    runner.integrator.relative_tolerance = runner.integrator.absolute_tolerance = 1e-10
    return np.array(runner.simulate(times=[0, *days], selections=names))[1:], runner["beta"]


@pytest.mark.parametrize("structure", ["sir", "seir"])
def test_the_ode_ends_at_the_final_size_equation(structure):
    found, beta = solve(model(structure), [2000], ["seroprevalence_0", "seroprevalence_1"])
    exposure = beta / 0.303 * BY_AGE["susceptibility"][:, None] * CONTACTS * BY_AGE["infectiousness"]
    np.testing.assert_allclose(found[0], final_size(exposure, seeded=5e-4), rtol=1e-6)
    generation = next_generation(model(structure), infected_species(2, structure))
    np.testing.assert_allclose(generation.matrix(), exposure * PEOPLE[:, None] / PEOPLE)
    assert generation.reproduction_number() == pytest.approx(1.8)


def test_the_sbml_follows_the_equations_written_out():
    found, beta = solve(model(), [60], ["S_0", "S_1", "J_0", "J_1"])

    def change(day, state):
        s, i, j, k = state.reshape(4, 2)
        infectious = BY_AGE["infectiousness"] * (0.014 * i + 0.9 * j + 0.086 * k) / PEOPLE
        new = beta * BY_AGE["susceptibility"] * (CONTACTS @ infectious) * s
        return np.concatenate([-new, new - 0.303 * i, 0.303 * (i - j), 0.303 * (j - k)])

    start = np.outer([1 - 5e-4, 5e-4, 0, 0], PEOPLE).ravel()
    end = integrate.solve_ivp(change, (0, 60), start, rtol=1e-9, atol=1e-9).y[:, -1]
    np.testing.assert_allclose(found[0], end[[0, 1, 4, 5]], rtol=1e-5)


def test_stochastic_means_follow_the_ode_in_a_large_population():
    days, names = [30, 60, 300], ["seroprevalence_0", "seroprevalence_1"]
    sbml = model(seeded=5000)
    ensemble = simulate_ensemble(sbml, days, runs=300, record=names, seed=1, workers=1)
    means = np.column_stack([ensemble[name].mean("run")[0] for name in names])
    np.testing.assert_allclose(means, solve(sbml, days, names)[0], rtol=0.01)


@pytest.mark.parametrize(("r", "expected"), [(1.62, 0.6525), (2, 0.7968), (1, 0), (0.7, 0)])
def test_final_size_of_one_group(r, expected):
    assert final_size(np.array([[r]])).item() == pytest.approx(expected, abs=5e-5)


@pytest.mark.parametrize("structure", ["sir", "seir"])
def test_units_are_consistent(structure):
    document = libsbml.readSBMLFromString(model(structure))
    assert document.checkConsistency() == 0, document.getErrorLog().toString()


def test_tables_are_matched_by_label_and_labels_stay_text():
    labels = ["<script>", "ወሊሶ & up"]
    sbml = age_structured_model(pd.DataFrame(CONTACTS, labels, labels), pd.Series(PEOPLE[::-1], labels[::-1]))
    first = libsbml.readSBMLFromString(sbml)
    assert first.getModel().getParameter("population_0").getValue() == PEOPLE[0]
    assert first.getModel().getParameter("population_1").getName() == "Population, ወሊሶ & up"
    assert "<script>" not in sbml


@pytest.mark.parametrize(
    ("contacts", "people", "message"),
    [
        (np.ones((2, 3)), PEOPLE, "square"),
        (-CONTACTS, PEOPLE, "negative"),
        (CONTACTS, [1, 2, 3], "3 values for 2"),
        (CONTACTS, [1, 0], "no people"),
        (np.ones((31, 31)), np.ones(31), "limit of 30"),
    ],
)
def test_bad_inputs_are_refused(contacts, people, message):
    with pytest.raises(InputError, match=message):
        age_structured_model(contacts, people)
