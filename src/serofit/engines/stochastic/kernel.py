"""Calling the compiled simulator on a batch of runs."""

import ctypes
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
import sympy as sp
from numpy.typing import ArrayLike

from serofit.engines.cpp import load_library
from serofit.engines.stochastic.codegen import kernel_source
from serofit.models.network import Network
from serofit.support.errors import InputError

METHODS = ("leaping", "exact")
DEFAULT_STEP = 0.25
# Single firings and leaps in one run: some tens of seconds.
MOST_WORK = 2e8


@dataclass(frozen=True)
class Batch:
    """A row per run. NaN in `initial` leaves a state at the model's own start."""

    parameters: np.ndarray
    initial: np.ndarray
    keys: np.ndarray
    first_run: int = 0


@dataclass(frozen=True)
class Simulator:
    """Holds plain values only, so that it travels to a cluster, whose workers compile it once each."""

    source: str
    records: int
    states: tuple[str, ...]
    reactions: tuple[str, ...]
    events: tuple[str, ...]
    times: np.ndarray
    method: str
    step: float
    ceilings: np.ndarray  # per time: a run is given up, leaving NaN, if its last record is above this

    @classmethod
    def build(
        cls,
        network: Network,
        records: Sequence[sp.Basic],
        times: np.ndarray,
        *,
        method: str,
        step: float,
        ceilings: ArrayLike = np.inf,
    ) -> Self:
        reactions = tuple(reaction.id for reaction in network.reactions)
        events = tuple(event.id for event in network.events)
        source = kernel_source(network, records)
        limits = np.full(len(times), ceilings, dtype=float)
        return cls(
            source, len(records), tuple(network.states), reactions, events, times, method, step, limits
        )

    def __call__(self, batch: Batch) -> np.ndarray:
        """Values by record, run and time."""
        runs = len(batch.keys)
        out, report = np.empty((self.records, runs, len(self.times))), np.zeros(4)
        arrays = (batch.parameters, batch.initial, self.times, self.ceilings)
        inputs = [np.ascontiguousarray(item, float) for item in arrays]
        parameters, initial, times, ceilings = (item.ctypes for item in inputs)
        keys = np.ascontiguousarray(batch.keys, np.uint64)
        failure = load_library(self.source).simulate(
            *(ctypes.c_int64(runs), parameters, initial, keys.ctypes, ctypes.c_int64(len(self.times)), times),
            *(ctypes.c_double(self.step), int(self.method == "exact")),
            *(ctypes.c_double(MOST_WORK), ctypes.c_int64(self.records), ceilings, out.ctypes, report.ctypes),
        )
        if failure:
            run, time, culprit, value = report
            problem = self._explain(failure, int(culprit), value)
            raise InputError(f"In run {batch.first_run + int(run)}, at time {time:.6g}, {problem}")
        return out

    def _explain(self, failure: int, culprit: int, value: float) -> str:
        if failure == 1:
            return (
                f"the rate of the reaction {self.reactions[culprit]} is {value:.4g}. Rates must be finite "
                "and not negative: check the parameters, and write a reversible reaction as two."
            )
        if failure == 2:
            return (
                f"the count of {self.states[culprit]} is {value:.4g}, outside 0 to 9e15. "
                "Check the parameters, initial values and events that set it."
            )
        if failure == 3:
            remedy = "Use method='leaping'" if self.method == "exact" else "Check for very fast reactions"
            return f"the limit of {MOST_WORK:,.0f} firings and leaps was reached. {remedy}, or end earlier."
        return f"the event {self.events[culprit]} keeps triggering itself or another. Check its trigger."


def stream_keys(seed: int, streams: np.ndarray) -> np.ndarray:
    """A key per run that depends on the seed and the run's stream number alone."""
    offset, stride = np.random.SeedSequence(seed).generate_state(2, np.uint64)
    return offset + (stride | np.uint64(1)) * streams.astype(np.uint64)
