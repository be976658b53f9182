"""Simulation-based calibration: fit surveys simulated from the prior, and see where the truth ranks.

Surveys come from SciPy's solver and NumPy's generators, so serofit has no part in making them. Ranks should
be uniform, and 95% intervals should cover the truth 95% of the time. Run as `python benchmarks/calibration.py
[N]`.
"""

import sys
import warnings
from functools import partial

import numpy as np
import pandas as pd
from scipy import stats
from synthetic import START, survey

import serofit
from serofit.support.parallel import Runner
from serofit.tables.writing import format_table

DAYS = np.array([120.0, 200, 280, 360])
THINNED = 99


def draw_truth(generator):
    recovery = stats.truncnorm((1 - 15.7) / 6.7, (100 - 15.7) / 6.7, 15.7, 6.7)
    return {
        "incubation_period": generator.lognormal(1.63, 0.5),
        "recovery_time": recovery.rvs(random_state=generator),
        "beta": np.exp(generator.uniform(np.log(0.02), np.log(0.5))),
    }, {site: 10 ** generator.uniform(-1, 1.5) for site in ("a", "b")}


def one(imperfect, number):
    warnings.simplefilter("ignore")
    generator = np.random.default_rng([int(imperfect), number])
    shared, seeded = draw_truth(generator)
    priors = {"beta": "log-uniform(0.02, 0.5)", "I0": f"log-uniform(0.1, {10**1.5})"}
    test, options = {}, {}
    if imperfect:
        shared["antibody_duration"] = generator.lognormal(np.log(365), 1)
        test = {"sensitivity": generator.uniform(0.7, 1), "specificity": generator.uniform(0.95, 1)}
        priors |= {"sensitivity": "uniform(0.7, 1)", "specificity": "uniform(0.95, 1)"}
        sizes = {"sensitivity": 120, "specificity": 400}
        options = {name: (generator.binomial(sizes[name], test[name]), sizes[name]) for name in test} | {
            "waning": True
        }
    data = survey(
        generator, {site: shared | {"I0": start} for site, start in seeded.items()}, DAYS, 400, **test
    )
    problem = serofit.survey_problem(data, start_date=START, by="site", priors=priors, **options)
    fit = serofit.fit(problem, seed=number, engine="compiled", workers=1, progress=False)
    truth = shared | test | {f"I0_{site}": start for site, start in seeded.items()}
    rows = []
    for name, draws in fit._draws().items():
        thinned = draws.ravel()[np.linspace(0, draws.size - 1, THINNED).astype(int)]
        covered = np.quantile(draws, 0.025) <= truth[name] <= np.quantile(draws, 0.975)
        rows.append(
            {
                "parameter": name,
                "rank": (thinned < truth[name]).sum(),
                "covered": covered,
                "converged": fit.converged,
            }
        )
    return rows


def uniformity(ranks):
    return stats.chisquare(np.bincount(ranks // 10, minlength=10)).pvalue


if __name__ == "__main__":
    count = int(sys.argv[1]) if sys.argv[1:] else 200
    for imperfect, title in ((False, "SEIR"), (True, "SEIR with waning and an imperfect test")):
        with Runner() as runner:
            results = pd.DataFrame(
                [row for rows in runner.map(partial(one, imperfect), range(count)) for row in rows]
            )
        table = results.groupby("parameter", sort=False).agg(
            converged=("converged", "sum"), coverage=("covered", "mean"), uniform_ranks_p=("rank", uniformity)
        )
        print(f"{title}: {count} synthetic surveys, overall coverage {results['covered'].mean():.3f}\n")
        print(format_table(table, "markdown"), flush=True)
