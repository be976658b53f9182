"""The compiled kernel: an explicit Runge-Kutta solver generated for one model."""

import ctypes
from functools import cached_property

import numpy as np

from serofit.engines.amici_engine import AmiciEngine
from serofit.engines.cpp import load_library
from serofit.engines.interface import Schedule, Tolerance
from serofit.engines.kernel_source import kernel_source
from serofit.models.expressions import Unsupported

# An explicit method needs more steps than this only where the model is stiff, and AMICI is faster there.
MOST_STEPS = 20_000
_OUT_OF_STEPS = -2
_NUDGE = 1e-7


def check_supported(schedule: Schedule) -> None:
    """Raises `Unsupported`, without compiling anything."""
    if any(run.settles or np.isinf(run.times).any() for run in schedule.runs):
        raise Unsupported("steady states")
    kernel_source(schedule.sbml, schedule.outputs)


class KernelEngine:
    def __init__(self, schedule: Schedule, tolerance: Tolerance) -> None:
        check_supported(schedule)
        self._schedule = schedule
        self._tolerance = tolerance
        self._simulate = load_library(kernel_source(schedule.sbml, schedule.outputs)).simulate
        size, array, real = ctypes.c_int64, ctypes.c_void_p, ctypes.c_double
        self._simulate.argtypes = [size, size, array, array, array, array, real, real, size, array, array]
        self._simulate.restype = None
        self._arrays = (
            np.array([run.start for run in schedule.runs], dtype=float),
            schedule.offsets.astype(np.int64),
            np.concatenate([run.times for run in schedule.runs], dtype=float),
        )
        self._addresses = [array.ctypes.data for array in self._arrays]
        self._most_steps = MOST_STEPS + max(len(run.times) for run in schedule.runs)

    def simulate(self, inputs: np.ndarray) -> np.ndarray:
        values, steps = self._integrate(inputs)
        if steps.min(initial=0) == _OUT_OF_STEPS:
            # Rejecting stiff parameter sets would cut a piece out of the posterior.
            stiff = (steps == _OUT_OF_STEPS).any(axis=1)
            values[stiff] = self._stiff_solver.simulate(inputs[stiff])
        return values

    def stiff(self, inputs: np.ndarray) -> np.ndarray:
        """Per set, whether the kernel would hand it to AMICI."""
        return np.asarray((self._integrate(inputs)[1] == _OUT_OF_STEPS).any(axis=1))

    def _integrate(self, inputs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The kernel alone: values, and the steps per set and run, negative where it gave up."""
        inputs = np.ascontiguousarray(inputs, dtype=float)
        sets, runs, _ = inputs.shape
        values = np.empty((sets, len(self._arrays[2]), len(self._schedule.outputs)))
        steps = np.empty((sets, runs), dtype=np.int64)
        limits = self._tolerance.relative, self._tolerance.absolute, self._most_steps
        self._simulate(
            sets, runs, inputs.ctypes.data, *self._addresses, *limits, values.ctypes.data, steps.ctypes.data
        )
        return values, steps

    def sensitivities(self, inputs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Forward differences. Runs are independent, so one set nudges an input in every run at once."""
        sets, runs, positions = self._nudges
        nudged = np.repeat(inputs[None], 1 + sets.max(initial=0), axis=0)
        sizes = np.ones(inputs.shape)
        sizes[runs, positions] = _NUDGE * np.where(inputs[runs, positions] == 0, 1, inputs[runs, positions])
        nudged[sets, runs, positions] += sizes[runs, positions]
        values = self.simulate(nudged)
        set_of_input = np.zeros(inputs.shape, dtype=int)
        set_of_input[runs, positions] = sets
        of_row = self._schedule.run_of_row
        moved = values[set_of_input[of_row], np.arange(len(of_row))[:, None]]
        return values[0], ((moved - values[0][:, None]) / sizes[of_row][:, :, None]).transpose(0, 2, 1)

    @cached_property
    def _nudges(self) -> np.ndarray:
        places = [
            (1 + rank, run_position, position)
            for run_position, run in enumerate(self._schedule.runs)
            for rank, position in enumerate(run.varying)
        ]
        return np.array(places, dtype=int).reshape(-1, 3).T

    @cached_property
    def _stiff_solver(self) -> AmiciEngine:
        return AmiciEngine(self._schedule, self._tolerance)
