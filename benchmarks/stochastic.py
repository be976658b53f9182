"""Leaping: its bias against exact simulation, and its speed against epydemix and GillesPy2.

All three simulate one SEIR model with seven age groups, on one core, without their compilation. Each peer
is timed at several settings, and the fastest whose mean curve is within 1% of the exact one counts.
"""

import logging
import os
import sys
import time
from pathlib import Path

import epydemix
import gillespy2
import numpy as np
import pandas as pd
from epydemix.population import Population

import serofit
from serofit.tables.writing import format_table

GROUPS, DAYS, ONSET, RECOVERY = 7, 150, 1 / 3, 0.303
SHARES = np.array([0.28, 0.24, 0.18, 0.12, 0.08, 0.05, 0.05])
CONTACTS = 4 * np.eye(GROUPS) + 8 * SHARES
BETA = 1.8 * RECOVERY / 12
TOLERANCE = 0.01


def start(people):
    sizes = np.round(people * SHARES)
    return sizes, np.round(0.005 * sizes)


def force(group, sizes):
    return " + ".join(f"{BETA * CONTACTS[group, k] / sizes[k]:.15f} * I{k}" for k in range(GROUPS))


def flows(sizes):
    for k in range(GROUPS):
        yield f"S{k}", f"E{k}", f"S{k} * ({force(k, sizes)})"
        yield f"E{k}", f"I{k}", f"{ONSET} * E{k}"
        yield f"I{k}", f"R{k}", f"{RECOVERY} * I{k}"


def counts(people):
    sizes, seeds = start(people)
    return {"S": sizes - seeds, "E": 0 * sizes, "I": seeds, "R": 0 * sizes}


def ours(people, method="leaping"):
    lines = [f"{source} -> {target}; {rate}" for source, target, rate in flows(start(people)[0])]
    lines += [f"{stage}{k} = {n}" for stage, row in counts(people).items() for k, n in enumerate(row)]
    species = [f"{stage}{k}" for stage in "SEIR" for k in range(GROUPS)]

    def run(runs):
        options = {"runs": runs, "record": species, "method": method, "seed": 1, "workers": 1}
        ensemble = serofit.simulate_ensemble("\n".join(lines), range(DAYS + 1), **options)
        return {stage: sum(ensemble[f"{stage}{k}"].values[0] for k in range(GROUPS)) for stage in "IR"}

    return run


def with_gillespy2(people):
    model = gillespy2.Model(name="seir")
    for stage, row in counts(people).items():
        model.add_species([gillespy2.Species(f"{stage}{k}", int(n)) for k, n in enumerate(row)])
    for source, target, rate in flows(start(people)[0]):
        sides = {"reactants": {source: 1}, "products": {target: 1}}
        model.add_reaction(gillespy2.Reaction(f"to_{target}", **sides, propensity_function=rate))
    model.timespan(np.arange(DAYS + 1.0))

    def runner(solver, **options):
        def run(runs):
            results = solver.run(number_of_trajectories=runs, seed=1, **options)
            return {"I": np.array([sum(result[f"I{k}"] for k in range(GROUPS)) for result in results])}

        return run

    leaping = gillespy2.TauLeapingCSolver(model)
    for tolerance in (0.1, 0.05, 0.03):
        yield f"C++ leaping, tau_tol {tolerance}", runner(leaping, tau_tol=tolerance)
    for step in (0.25, 0.1, 0.05, 0.025):
        fixed = gillespy2.TauLeapingCSolver(model, constant_tau_stepsize=step)
        yield f"C++ leaping, fixed step {step}", runner(fixed)


def with_epydemix(people):
    population = Population(name="synthetic")
    population.add_population(start(people)[0], [str(k) for k in range(GROUPS)])
    population.add_contact_matrix(CONTACTS, layer_name="all")
    model = epydemix.EpiModel(compartments=list("SEIR"))
    model.set_population(population)
    model.add_transition("S", "E", "mediated", (BETA, "I"))
    model.add_transition("E", "I", "spontaneous", ONSET)
    model.add_transition("I", "R", "spontaneous", RECOVERY)
    first = pd.Timestamp("2020-01-01")

    def runner(per_day):
        def run(runs):
            options = {"Nsim": runs, "dt": 1 / per_day, "resample_frequency": None, "rng": 1}
            results = model.run_simulations(first, first + pd.Timedelta(days=DAYS), counts(people), **options)
            # Its first value is the state after one step.
            after = results.get_stacked_compartments()["I_total"][:, per_day - 1 :: per_day][:, :DAYS]
            return {"I": np.insert(after, 0, counts(people)["I"].sum(), axis=1)}

        return run

    for per_day in (1, 4, 48):
        yield f"step 1/{per_day}", runner(per_day)


def cpu_seconds():
    """GillesPy2 runs its solver as a child process."""
    spent = os.times()
    return time.process_time() + spent.children_user + spent.children_system


def timed(run, runs):
    wall, cpu = time.perf_counter(), cpu_seconds()
    result = run(runs)
    return result, 1000 * (cpu_seconds() - cpu) / runs, 1000 * (time.perf_counter() - wall) / runs


def curve_error(result, reference):
    """The largest gap between two mean prevalence curves, over the peak."""
    return np.abs(result["I"].mean(axis=0) - reference).max() / reference.max()


def bias_table():
    rows = []
    for people, runs in ((2_000, 20_000), (20_000, 6_000)):
        exact, leaping = ours(people, "exact")(runs), ours(people)(runs)
        for name, measure in {
            "final size": lambda result: result["R"][:, -1],
            "peak prevalence": lambda result: result["I"].max(axis=1),
            "recovered by day 30": lambda result: result["R"][:, 30],
        }.items():
            wanted, got = measure(exact), measure(leaping)
            error = np.hypot(wanted.std(), got.std()) / np.sqrt(runs) / wanted.mean()
            gaps = got.mean() / wanted.mean() - 1, error, got.std() / wanted.std() - 1
            rows.append((people, name, *(100 * gap for gap in gaps)))
    return pd.DataFrame(rows, columns=["people", "quantity", "bias of mean %", "its error %", "bias of sd %"])


def extinction_table():
    """From one case. Births elsewhere in the model force leaps while the outbreak is still small."""
    model = """
    species S = 1e9, E = 0, I = 1, R = 0, newborn = 0
    S -> E; 0.3 * R0 * S * I / 1e9
    E -> I; E / 3
    I -> R; 0.3 * I
    -> newborn; births
    R0 = 1; births = 0
    """
    rows = []
    for r0, days in ((1.5, 100), (3, 40)):
        for births in (0, 1000):
            options = {"runs": 100_000, "parameters": {"R0": r0, "births": births}, "seed": 1, "workers": 1}
            ensemble = serofit.simulate_ensemble(model, [days], record={"left": "E + I"}, **options)
            rows.append((r0, births, 1 / r0, float((ensemble["left"] == 0).mean())))
    return pd.DataFrame(rows, columns=["R0", "births a day", "theory", "leaping"])


def speed_table(people):
    reference = ours(people, "exact")(100)["I"].mean(axis=0)
    run = ours(people)
    run(1)
    result, cpu, wall = timed(run, 5000)
    rows = [("serofit", "default", 100 * curve_error(result, reference), cpu, wall)]
    for peer, settings, runs in (("GillesPy2", with_gillespy2, 30), ("epydemix", with_epydemix, 8)):
        for setting, run in settings(people):
            result, cpu, wall = timed(run, runs)
            rows.append((peer, setting, 100 * curve_error(result, reference), cpu, wall))
    table = pd.DataFrame(rows, columns=["engine", "setting", "error %", "CPU ms a run", "wall ms a run"])
    return table.assign(**{"times ours": table["CPU ms a run"] / table["CPU ms a run"].iloc[0]})


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    # GillesPy2 looks for SCons on the path.
    os.environ["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    print(format_table(bias_table()))
    print(format_table(extinction_table()))
    speeds = speed_table(1_000_000)
    print(format_table(speeds))
    peers = speeds.iloc[1:]
    best = peers[peers["error %"] < 100 * TOLERANCE].nsmallest(1, "times ours").iloc[0]
    print(f"The fastest peer within {TOLERANCE:.0%} is {best.engine} ({best.setting}).")
    print(f"It takes {best['times ours']:.0f} times as long.")
