"""Bayesian sero-epidemiology on SBML and PEtab.

Only the names in `__all__` are public. They load on first use, so that `serofit --help` stays quick.
"""

from importlib import import_module
from typing import Any

__version__ = "0.1.0"

_HOMES = {
    "InputError": "support.errors",
    "SerofitWarning": "support.errors",
    "Calibration": "api.calibration",
    "calibrate": "api.calibration",
    "Ensemble": "api.ensembles",
    "simulate_ensemble": "api.ensembles",
    "load_fit": "api.result",
}

__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'serofit' has no attribute {name!r}")
    return getattr(import_module(f"serofit.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
