"""The starts of the samplers that cannot leave a poor optimum."""

import numpy as np
import pandas as pd
import pytest
from scipy.integrate import solve_ivp

import serofit
from serofit.engines.interface import Tolerance
from serofit.inference import optimisation
from serofit.inference.sampler import Job
from serofit.inference.target import Unbounded
from serofit.problem.simulator import Solver


def synthetic_site(name, generator):
    beta, seeded = 0.1 * generator.lognormal(0, 0.1), 0.003 * generator.lognormal(0, 0.7)

    def slopes(day, state):
        s, e, i, _ = state
        return [-beta * s * i, beta * s * i - e / 5, e / 5 - i / 16, i / 16]

    days = np.arange(60, 401, 40)
    recovered = solve_ivp(slopes, (0, 400), [1 - seeded, 0, seeded, 0], t_eval=days, rtol=1e-8).y[3]
    dates = pd.Timestamp("2020-03-13") + pd.to_timedelta(days, "D")
    return pd.DataFrame(
        {"site": name, "date": dates, "tested": 400, "positive": generator.binomial(400, recovered)}
    )


def test_sites_on_a_plateau_do_not_push_shared_parameters_to_their_bounds():
    generator = np.random.default_rng(0)
    survey = pd.concat([synthetic_site(f"site {number}", generator) for number in range(20)])
    problem = serofit.survey_problem(survey, start_date="2020-03-13", by="site", vary=["beta", "I0"])
    posterior = problem._posterior.solved_with(Solver("compiled", Tolerance(1e-5, 1e-14)))
    job = Job(Unbounded(posterior), seed=1)
    starts = job.space.bounded(optimisation.dispersed_starts(job, 4))
    values = pd.DataFrame(
        posterior.prior.to_linear(starts), columns=problem.parameters.query("estimated").index
    )
    assert values["incubation_period"].between(1, 15).all()
    assert values["recovery_time"].between(5, 35).all()
    assert not job.lone_optimum


def test_an_optimum_that_one_start_alone_reached_is_reported(toy, monkeypatch):
    monkeypatch.setattr(optimisation, "optima", lambda *_, **__: np.array([[0.0], [2.0], [2.5]]))
    with pytest.warns(serofit.SerofitWarning, match="Only one optimisation"):
        serofit.fit(
            toy("a", [("a", "lin", -9, 9)], [(0, 0)]),
            sampler="nuts",
            engine="compiled",
            ess=100,
            seed=1,
            workers=1,
        )
