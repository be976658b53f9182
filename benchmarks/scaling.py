"""Whole commands from start to report, and how their cost grows with draws, measurements and sites.

Models are compiled first. Memory is the peak of the largest process.
"""

import json
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from common import STUDY, measured, study_problem
from synthetic import START, many_sites, survey

import serofit
from serofit.tables.writing import format_table

for name in STUDY:
    for engine in ("amici", "compiled"):
        serofit.load_problem(study_problem(name)).log_likelihood(engine=engine)

with tempfile.TemporaryDirectory() as temporary:
    scratch = Path(temporary)

    def table(name, data, *options):
        data.to_csv(scratch / name, index=False)
        return "fit", scratch / name, "--model", "seir", "--start-date", START, "--by", "site", *options

    def rounds(count):
        sites = {
            site: {"beta": 0.1, "incubation_period": 5, "recovery_time": 16, "I0": start}
            for site, start in (("a", 1), ("b", 3))
        }
        return survey(np.random.default_rng(0), sites, np.linspace(30, 430, count).round(), 20)

    demo = "fit", study_problem("seir_hcw")
    cases = {
        "fit, hospital workers": demo,
        "the same, --engine amici": (*demo, "--engine", "amici"),
        "the same, --ess 4000": (*demo, "--ess", 4000),
        "the same, --ess 40000": (*demo, "--ess", 40_000),
        "80 measurements": table("few.csv", rounds(40)),
        "800 measurements": table("many.csv", rounds(400)),
        "20 sites, 10 rounds (23 parameters)": table("sites.csv", many_sites()),
        "reproduce gudina2021": ("reproduce", "gudina2021"),
    }
    rows = []
    for number, (name, arguments) in enumerate(cases.items()):
        out = scratch / str(number)
        _, seconds, memory = measured(
            [sys.executable, "-m", "serofit", *arguments, "--seed", 1, "--out", out]
        )
        sampling = (
            json.loads((out / "run.json").read_text())["sampling_seconds"] if arguments[0] == "fit" else None
        )
        rows.append({"command": name, "wall s": seconds, "sampling s": sampling, "peak MB": memory})
        print(rows[-1], file=sys.stderr)
print(format_table(pd.DataFrame(rows), "markdown"))
