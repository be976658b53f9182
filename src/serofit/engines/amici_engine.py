"""AMICI, the reference engine, called with nothing between it and the arrays."""

import threading
from typing import Any

import numpy as np

from serofit.engines.amici_build import amici_module
from serofit.engines.amici_source import START, amici_source
from serofit.engines.interface import SETTLING, Run, Schedule, Tolerance
from serofit.models.symbols import read_symbols

_MOST_STEPS = 100_000
# Up to here a dense factorisation beats AMICI's default sparse one.
_DENSE_STATES = 30


class AmiciEngine:
    def __init__(self, schedule: Schedule, tolerance: Tolerance) -> None:
        source = amici_source(schedule.sbml)
        symbols = read_symbols(schedule.sbml)
        # Reactions' rates are rarely asked for, and many would slow every step.
        observed = source.variables if set(schedule.outputs) & set(symbols.reactions) else symbols.variables
        aliases = tuple(source.alias[name] for name in observed)
        module = amici_module(source.sbml, aliases, tuple(source.alias[name] for name in source.fixed))
        from amici._installation import amici as core

        self._core = core
        self._schedule = schedule
        self._lock = threading.Lock()
        self._model_owner = module.get_model()
        self._model = self._model_owner.get()
        self._model.set_steady_state_computation_mode(core.SteadyStateComputationMode.integrationOnly)
        self._model.set_steady_state_sensitivity_mode(core.SteadyStateSensitivityMode.integrationOnly)
        self._observed = len(observed)
        self._outputs = [observed.index(name) for name in schedule.outputs]
        # Each of AMICI's parameters, as a position among the inputs; the run's start comes after them.
        positions = {source.alias[name]: position for position, name in enumerate((*symbols.inputs, START))}
        self._order = [positions[name] for name in self._model.get_free_parameter_ids()]
        self._starts = np.array([[run.start] for run in schedule.runs])
        self._varying = [[i for i in run.varying.tolist() if i in self._order] for run in schedule.runs]
        self._settings = [
            self._run_settings(run, varying, SETTLING in source.fixed)
            for run, varying in zip(schedule.runs, self._varying, strict=True)
        ]
        self._solver_owners = [self._new_solver(tolerance, order) for order in (False, True)]
        self._solver, self._sensitivity_solver = (owner.get() for owner in self._solver_owners)

    def simulate(self, inputs: np.ndarray) -> np.ndarray:
        values = np.full((len(inputs), self._schedule.offsets[-1], self._observed), np.nan)
        for run, rows in enumerate(self._rows()):
            for position, parameters in enumerate(self._parameters(inputs[:, run], run)):
                if (result := self._run(self._solver, run, parameters)) is not None:
                    values[position, rows].flat = result.y
        return values[:, :, self._outputs]

    def sensitivities(self, inputs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        values = np.full((self._schedule.offsets[-1], self._observed), np.nan)
        slopes = np.zeros((*values.shape, inputs.shape[1]))
        for run, (rows, varying) in enumerate(zip(self._rows(), self._varying, strict=True)):
            solver = self._sensitivity_solver if varying else self._solver
            if (result := self._run(solver, run, self._parameters(inputs[None, run], run)[0])) is not None:
                values[rows].flat = result.y
                if varying:
                    by_input = np.array(result.sy).reshape(-1, len(varying), self._observed)
                    slopes[rows, :, varying] = by_input.transpose(0, 2, 1)
        return values[:, self._outputs], slopes[:, self._outputs]

    def _rows(self) -> list[slice]:
        offsets = self._schedule.offsets.tolist()
        return list(map(slice, offsets, offsets[1:]))

    def _parameters(self, inputs: np.ndarray, run: int) -> list[list[float]]:
        with_start = np.hstack([inputs, np.broadcast_to(self._starts[run], (len(inputs), 1))])
        return with_start[:, self._order].tolist()

    def _run(self, solver: Any, run: int, parameters: list[float]) -> Any:
        """The result, or None: after a failure AMICI's arrays can hold plausible numbers."""
        with self._lock:
            self._model.set_free_parameters(parameters)
            result = self._core.run_simulation(solver, self._settings[run], self._model)
        return result if result.status == self._core.AMICI_SUCCESS else None

    def _run_settings(self, run: Run, varying: list[int], has_settling: bool) -> Any:
        settings = self._core.ExpData(self._model)
        settings.set_timepoints(run.times.tolist())
        settings.t_start = run.start
        settings.plist = [self._order.index(position) for position in varying]
        settings.free_parameters = []
        settings.fixed_parameters = [0.0] if has_settling else []
        if run.settles:
            settings.fixed_parameters_pre_equilibration = [1.0]
            settings.t_start_preeq = 0.0
        return settings

    def _new_solver(self, tolerance: Tolerance, sensitivities: bool) -> Any:
        core = self._core
        solver = self._model.create_solver()
        solver.set_relative_tolerance(tolerance.relative)
        solver.set_absolute_tolerance(tolerance.absolute)
        solver.set_max_steps(_MOST_STEPS)
        solver.set_return_data_reporting_mode(core.RDataReporting.observables_likelihood)
        if self._model.nx_solver <= _DENSE_STATES:
            solver.set_linear_solver(core.LinearSolver.dense)
        if sensitivities:
            solver.set_sensitivity_method(core.SensitivityMethod.forward)
            solver.set_sensitivity_order(core.SensitivityOrder.first)
        return solver
