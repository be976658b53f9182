"""The four study problems against their reference quantiles, at default settings, on ten seeds each."""

import pandas as pd
from common import STUDY, quantile_errors, study_problem

import serofit
from serofit.tables.writing import format_table

rows = []
for name in STUDY:
    problem = serofit.load_problem(study_problem(name))
    fits = [serofit.fit(problem, seed=seed, progress=False) for seed in range(1, 11)]
    errors = pd.DataFrame(
        [quantile_errors(name, fit._draws()) for fit in fits], columns=["tails", "quartiles"]
    )
    low = [float((fit.idata["posterior"]["beta"] < 0.03).mean()) for fit in fits]
    rows.append(
        {
            "problem": name,
            "converged": sum(fit.converged for fit in fits),
            "within 0.015 and 0.05": int(((errors["tails"] < 0.015) & (errors["quartiles"] < 0.05)).sum()),
            "worst tail error": errors["tails"].max(),
            "worst quartile error": errors["quartiles"].max(),
            "share at beta < 0.03": f"{min(low):.3f} to {max(low):.3f}",
        }
    )
print(format_table(pd.DataFrame(rows), "markdown"))
