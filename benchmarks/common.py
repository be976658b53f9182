"""What the benchmarks of fitting share: the problems, their reference quantiles, and timing a process."""

import os
import subprocess
import time
from pathlib import Path

import numpy as np
import pandas as pd

ROOT = Path(__file__).parents[1]
STUDY = ("seir_hcw", "seir_community", "two_population", "variant")
LEVELS = np.array([0.025, 0.25, 0.5, 0.75, 0.975])
ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}


def study_problem(name):
    return ROOT / "petab_problems" / f"gudina2021_{name}" / "problem.yaml"


def quantile_errors(name, draws):
    """The largest miss in the share of draws below a reference quantile: in the tails, and in between."""
    reference = pd.read_csv(ROOT / "tests/data/reference_posteriors.csv").query("problem == @name")
    if reference.empty:
        return np.nan, np.nan
    misses = np.array(
        [
            abs(
                (np.ravel(draws[row["parameter"]])[:, None] < row.iloc[2:7].to_numpy(float)).mean(axis=0)
                - LEVELS
            )
            for _, row in reference.iterrows()
        ]
    )
    return misses[:, [0, 4]].max(), misses[:, 1:4].max()


def measured(command, environment=None):
    """Standard output, wall seconds, and the peak memory in MB of the largest process."""
    started = time.perf_counter()
    process = subprocess.Popen(
        [str(part) for part in command],
        stdout=subprocess.PIPE,
        text=True,
        env=os.environ | (environment or {}),
    )
    output = process.stdout.read()
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"{command} failed")
    return output, time.perf_counter() - started, usage.ru_maxrss / 1024
