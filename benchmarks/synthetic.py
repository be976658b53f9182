"""Synthetic serosurveys from an SEIR model solved by SciPy, independently of serofit's engines."""

import numpy as np
import pandas as pd
from scipy.integrate import solve_ivp

START = "2020-03-13"


def seroprevalence(days, beta, incubation_period, recovery_time, I0, antibody_duration=np.inf):
    def slopes(time, state):
        susceptible, exposed, infectious, recovered = state
        infection = beta * susceptible * infectious / (510 + I0)
        onset, recovery = exposed / incubation_period, infectious / recovery_time
        return -infection, infection - onset, onset - recovery, recovery - recovered / antibody_duration

    solution = solve_ivp(slopes, (0, max(days)), (510, 0, I0, 0), "LSODA", days, rtol=1e-9, atol=1e-11)
    return np.clip(solution.y[3] / (510 + I0), 0, 1)


def survey(generator, sites, days, tested, sensitivity=1.0, specificity=1.0):
    """`sites` maps each site's name to its parameters."""
    tables = []
    for site, parameters in sites.items():
        share = seroprevalence(days, **parameters)
        positive = generator.binomial(tested, sensitivity * share + (1 - specificity) * (1 - share))
        dates = pd.Timestamp(START) + pd.to_timedelta(days, "D")
        tables.append(pd.DataFrame({"site": site, "date": dates, "tested": tested, "positive": positive}))
    return pd.concat(tables, ignore_index=True)


def many_sites(count=20, rounds=10, beta_spread=0.0, seed=0):
    generator = np.random.default_rng(seed)
    sites = {
        f"site {number}": {
            "beta": 0.1 * np.exp(beta_spread * generator.normal()),
            "incubation_period": 5,
            "recovery_time": 16,
            "I0": np.exp(generator.normal(0.3, 0.7)),
        }
        for number in range(1, count + 1)
    }
    return survey(generator, sites, np.linspace(60, 400, rounds).round(), 400)
