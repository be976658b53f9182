"""The catalogue's models, against libRoadRunner, SciPy and the authors' own file."""

import libsbml
import numpy as np
import pytest
import roadrunner
from scipy.integrate import solve_ivp

from serofit.engines.amici_engine import AmiciEngine
from serofit.engines.interface import REFERENCE, Run, Schedule
from serofit.engines.kernel_engine import KernelEngine
from serofit.models import catalogue
from serofit.models.symbols import read_symbols
from serofit.support.files import bundled

DAYS = np.arange(0.0, 601, 6)
VALUES = {"beta": 0.11, "incubation_period": 4.2, "recovery_time": 17.0, "I0": 3.0}
ENGINES = [KernelEngine, AmiciEngine]
ADDITIONS = [{}, {"waning": True}, {"changes": 1}, {"waning": True, "changes": 3}]


def simulate(sbml, values, outputs=None, engine=KernelEngine):
    symbols = read_symbols(sbml)
    assert values.keys() <= symbols.inputs.keys()
    schedule = Schedule(sbml, (Run(0.0, DAYS, False, np.array([], int)),), tuple(outputs or symbols.species))
    return engine(schedule, REFERENCE).simulate(np.array([[list({**symbols.inputs, **values}.values())]]))[0]


def with_roadrunner(sbml, values, outputs):
    document = libsbml.readSBMLFromString(sbml)
    for name, value in values.items():
        document.getModel().getParameter(name).setValue(value)
    runner = roadrunner.RoadRunner(libsbml.writeSBMLToString(document))
    runner.integrator.relative_tolerance, runner.integrator.absolute_tolerance = 1e-11, 1e-13
    return np.array(runner.simulate(times=DAYS, selections=list(outputs)))


@pytest.mark.parametrize("name", catalogue.model_files())
def test_the_committed_model_is_current(name):
    assert (bundled("models_sbml") / name).read_text("utf-8") == catalogue.model_files()[name]


@pytest.mark.parametrize("additions", ADDITIONS, ids=str)
@pytest.mark.parametrize("name", catalogue.MODELS)
def test_models_are_valid_sbml_with_consistent_units(name, additions):
    document = libsbml.readSBMLFromString(catalogue.MODELS[name](**additions).sbml)
    document.checkConsistency()
    assert [document.getError(i).getMessage() for i in range(document.getNumErrors())] == []
    model = document.getModel()
    assert document.getLevel() == 3 and model.isSetNotes()
    assert all(item.isSetName() and item.isSetUnits() for item in model.getListOfParameters())


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("name", catalogue.MODELS)
def test_models_agree_with_roadrunner_and_conserve_people(name, engine):
    sbml = catalogue.MODELS[name]().sbml
    values = VALUES | ({"t0": 151.5} if name == "variant" else {})
    ours = simulate(sbml, values, engine=engine)
    np.testing.assert_allclose(ours, with_roadrunner(sbml, values, read_symbols(sbml).species), 1e-5, 1e-7)
    seeded = np.greater(DAYS, values.get("t0", np.inf))
    np.testing.assert_allclose(ours.sum(axis=1), ours[0].sum() + seeded, rtol=1e-9)
    assert ours[-1, 0] < 0.6 * ours[0, 0]


@pytest.mark.parametrize("name", ["two-population", "variant"])
def test_additions_that_do_nothing_leave_a_model_as_it_was(name):
    shares = ["seroprevalence", "infected_share", "ever_infected"]
    plain = simulate(catalogue.MODELS[name]().sbml, VALUES, shares)
    extended = catalogue.MODELS[name](waning=True, changes=1).sbml
    np.testing.assert_allclose(
        simulate(extended, VALUES | {"antibody_duration": 1e15}, shares), plain, atol=1e-8
    )
    waned = simulate(extended, VALUES | {"antibody_duration": 100}, shares)
    np.testing.assert_allclose(waned[:, 1:], plain[:, 1:], atol=1e-8)
    assert waned[-1, 0] < plain[-1, 0] - 0.1


def test_the_two_population_model_matches_the_authors_file(outside):
    theirs = with_roadrunner(
        (outside / "MODEL2212310001.xml").read_text("utf-8"),
        {"beta_0": 0.11, "kappa_inverse": 4.2, "gamma_inverse": 17.0, "I_0": 3.0, "alpha_0": 1.7},
        [f"{stage}_{group}" for group in ("hcw", "com") for stage in ("Sus", "Exp", "Infc", "Rec")],
    )
    ours = simulate(catalogue.two_population().sbml, VALUES | {"alpha": 1.7})
    np.testing.assert_allclose(ours, theirs, rtol=1e-6, atol=1e-8)


@pytest.mark.parametrize("engine", [KernelEngine, pytest.param(AmiciEngine, marks=pytest.mark.exhaustive)])
@pytest.mark.parametrize("first_change", [0.0, 70.5])
def test_waning_and_changes_in_transmission_match_scipy(engine, first_change):
    def slopes(time, state, beta):
        s, e, i, r, _ = state
        infections = beta * s * i / state.sum()
        return [-infections, infections - e / 4.2, e / 4.2 - i / 17, i / 17 - r / 150, r / 150]

    expected, state = np.empty((len(DAYS), 5)), [510, 0, 3, 0, 0]
    for start, end, factor in ((0, first_change, 1), (first_change, 180, 0.4), (180, 600, 1.6)):
        if end > start:
            piece = solve_ivp(
                slopes, (start, end), state, args=(0.11 * factor,), rtol=1e-11, atol=1e-12, dense_output=True
            )
            within = (start <= DAYS) & (end >= DAYS)
            expected[within], state = piece.sol(DAYS[within]).T, piece.y[:, -1]
    changes = {
        "change_time_1": first_change,
        "change_factor_1": 0.4,
        "change_time_2": 180,
        "change_factor_2": 1.6,
    }
    sbml = catalogue.seir(waning=True, changes=2).sbml
    ours = simulate(sbml, VALUES | changes | {"antibody_duration": 150}, [*"SEIRW", "seroprevalence"], engine)
    np.testing.assert_allclose(ours, np.column_stack([expected, expected[:, 3] / 513]), rtol=1e-6, atol=1e-7)
