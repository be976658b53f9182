"""Priors written as text."""

import re
from dataclasses import dataclass

import numpy as np

from serofit.support.errors import InputError, require_choice

COEFFICIENT_PRIOR = "normal(0, 10)"
GROUP_SD_PRIOR = "student_t(3, 0, 2.5)"
SHAPE_PRIOR = "lognormal(1, 2)"
# On the logit scale, this is the uniform prior on a prevalence.
UNIFORM_PREVALENCE = "logistic(0, 1)"

# Each family's name in PyMC, and its arguments there.
_ON_THE_LINE = {
    "normal": ("Normal", ("mu", "sigma")),
    "student_t": ("StudentT", ("nu", "mu", "sigma")),
    "cauchy": ("Cauchy", ("alpha", "beta")),
    "logistic": ("Logistic", ("mu", "s")),
}
_POSITIVE = {
    "exponential": ("Exponential", ("lam",)),
    "gamma": ("Gamma", ("alpha", "beta")),
    "lognormal": ("LogNormal", ("mu", "sigma")),
}


@dataclass(frozen=True)
class Prior:
    family: str
    arguments: tuple[float, ...]

    def __str__(self) -> str:
        return f"{self.family}({', '.join(f'{value:.15g}' for value in self.arguments)})"

    @property
    def in_pymc(self) -> tuple[str, tuple[str, ...]]:
        return (_ON_THE_LINE | _POSITIVE)[self.family]

    @property
    def centre(self) -> float:
        return self.arguments[-2]

    @property
    def spread(self) -> float:
        return self.arguments[-1] * (1.0 if self.family == "normal" else 1.7)

    def log_density(self, value: np.ndarray) -> np.ndarray:
        """Of a coefficient, up to a constant."""
        z = np.abs(value - self.centre) / self.arguments[-1]
        if self.family == "normal":
            return -(z**2) / 2
        if self.family == "logistic":
            return -z - 2 * np.log1p(np.exp(-z))
        freedom = self.arguments[0] if self.family == "student_t" else 1.0
        return -(freedom + 1) / 2 * np.log1p(z**2 / freedom)


def parse_prior(text: object, *, positive: bool = False) -> Prior:
    """With `positive`, a family on the whole line is cut off at zero."""
    families = _ON_THE_LINE | _POSITIVE if positive else _ON_THE_LINE
    parts = re.fullmatch(r"\s*(\w+)\s*\((.*)\)\s*", text) if isinstance(text, str) else None
    if parts is None:
        raise InputError(f"Cannot read the prior '{text}'. Write it like 'normal(0, 2.5)'.")
    family = parts[1].lower()
    require_choice("prior family", family, families)
    names = families[family][1]
    try:
        arguments = tuple(float(part) for part in parts[2].split(","))
    except ValueError:
        arguments = ()
    location = None if family in ("exponential", "gamma") else len(names) - 2
    if len(arguments) != len(names) or not all(
        abs(value) <= 1e6 and (i == location or value >= 1e-6) for i, value in enumerate(arguments)
    ):
        raise InputError(
            f"The prior '{text}' needs the form {family}({', '.join(names)}), with numbers up to a million "
            "and all but a location above zero."
        )
    return Prior(family, arguments)
