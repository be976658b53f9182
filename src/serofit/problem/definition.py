"""A PEtab problem in one form, whichever version of the format it came from."""

import datetime
import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import sympy as sp

from serofit.problem.priors import Prior

LOG_BASES = {"lin": 0.0, "log": 1.0, "log10": math.log(10)}

# What fills a placeholder: a number, or the id of a parameter.
type Override = float | str


@dataclass(frozen=True)
class Parameter:
    id: str
    name: str
    nominal: float  # NaN if none is given
    prior: Prior | None  # None for a fixed parameter, whose prior never counts
    scale: str = "lin"  # on which it is sampled; the posterior does not depend on it


@dataclass(frozen=True)
class Observable:
    id: str
    name: str
    formula: sp.Expr
    sd: sp.Expr  # for a count model, the normal approximation that other tools read
    distribution: str = "normal"
    placeholders: tuple[str, ...] = ()
    noise_placeholders: tuple[str, ...] = ()
    size: sp.Expr = sp.S.One
    dispersion: sp.Expr = sp.S.Zero


@dataclass(frozen=True)
class Period:
    start: float  # minus infinity for pre-equilibration
    changes: Mapping[str, sp.Expr]


@dataclass(frozen=True)
class Experiment:
    """One group of people, or more generally one simulation of the model."""

    id: str
    name: str
    periods: tuple[Period, ...]

    @property
    def start(self) -> float:
        return next((period.start for period in self.periods if period.start > -math.inf), 0.0)


@dataclass(frozen=True)
class Measurement:
    observable: str
    experiment: str
    time: float
    value: float
    overrides: tuple[Override, ...] = ()
    noise_overrides: tuple[Override, ...] = ()


@dataclass(frozen=True)
class Context:
    """What a report needs and PEtab has no place for. None of it changes the posterior."""

    title: str = ""
    start_date: datetime.date | None = None  # of time 0; time is then in days
    proportions: tuple[str, ...] = ()  # quantities to show as percentages
    validation: tuple[
        str, ...
    ] = ()  # observables that hold a test's validation counts, and are no time series
    strains: Mapping[str, tuple[str, ...]] = field(
        default_factory=dict
    )  # name of an R0 to its infected species
    notes: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Definition:
    sbml: str
    parameters: tuple[Parameter, ...]
    observables: Mapping[str, Observable]
    experiments: Mapping[str, Experiment]
    measurements: tuple[Measurement, ...]
    held_out: tuple[Measurement, ...] = ()
    context: Context = field(default_factory=Context)

    @cached_property
    def estimated(self) -> tuple[Parameter, ...]:
        return tuple(parameter for parameter in self.parameters if parameter.prior)

    @cached_property
    def priors(self) -> dict[str, Prior]:
        return {parameter.id: parameter.prior for parameter in self.parameters if parameter.prior}

    def with_nominal(self, values: Mapping[str, float]) -> "Definition":
        parameters = (replace(item, nominal=values.get(item.id, item.nominal)) for item in self.parameters)
        return replace(self, parameters=tuple(parameters))

    def with_groups(self, groups: list[str]) -> "Definition":
        return replace(self, experiments={name: self.experiments[name] for name in groups})
