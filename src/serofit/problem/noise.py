"""Observation models: how a measurement scatters around its observable.

For the count models a measurement is a count divided by its `size` (people tested, or exposure), and the
observable is the expectation of that ratio. Densities are of the count.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import gammaln

_LOG_2_PI = np.log(2 * np.pi)
# Solver error can carry a share this far past 0 or 1. Anything further is a failed simulation.
_ROUNDING = 1e-6
_TINY = 1e-300


@dataclass(frozen=True)
class Noise:
    """Both functions take the observable, the size and the spread: an sd, or a count model's dispersion."""

    log_density: Callable[[np.ndarray, Any, Any, Any], np.ndarray]  # of the measurement, which comes first
    draw: Callable[[np.random.Generator, Any, Any, Any], np.ndarray]
    counts: bool = False
    capped: bool = False  # whether a count cannot exceed its size
    spread: bool = True


def _continuous(laplace: bool, log_base: float | None) -> Noise:
    def log_density(measured: np.ndarray, mean: Any, size: Any, scale: Any) -> np.ndarray:
        if log_base is None:
            miss, jacobian = (measured - mean) / scale, 0.0
        else:
            miss, jacobian = np.log(measured / mean) / (log_base * scale), np.log(measured * log_base)
        if laplace:
            return -abs(miss) - (np.log(2 * scale) + jacobian)
        return -0.5 * miss * miss - (np.log(scale) + 0.5 * _LOG_2_PI + jacobian)

    def draw(generator: np.random.Generator, mean: Any, size: Any, scale: Any) -> np.ndarray:
        miss = scale * (generator.laplace if laplace else generator.normal)(size=np.shape(mean))
        return mean + miss if log_base is None else mean * np.exp(log_base * miss)

    return Noise(log_density, draw)


def _share(mean: Any) -> np.ndarray:
    return np.where(abs(mean - 0.5) > 0.5 + _ROUNDING, np.nan, np.minimum(np.maximum(mean, _TINY), 1 - 1e-16))


def _expected(mean: Any, size: Any) -> np.ndarray:
    return np.where(mean < -_ROUNDING, np.nan, np.maximum(mean * size, _TINY))


def _log_choose(size: Any, count: Any) -> np.ndarray:
    return gammaln(size + 1) - gammaln(count + 1) - gammaln(size - count + 1)


def _log_rising(start: Any, count: Any) -> np.ndarray:
    return gammaln(start + count) - gammaln(start)


def _binomial(measured: np.ndarray, mean: Any, size: Any, spread: Any) -> np.ndarray:
    count, share = np.rint(measured * size), _share(mean)
    return _log_choose(size, count) + count * np.log(share) + (size - count) * np.log1p(-share)


def _beta_binomial(measured: np.ndarray, mean: Any, size: Any, correlation: Any) -> np.ndarray:
    count, share, weight = np.rint(measured * size), _share(mean), 1 / correlation - 1
    rising = _log_rising(share * weight, count) + _log_rising((1 - share) * weight, size - count)
    return np.where(weight > 0, _log_choose(size, count) + rising - _log_rising(weight, size), np.nan)


def _poisson(measured: np.ndarray, mean: Any, size: Any, spread: Any) -> np.ndarray:
    count, expected = np.rint(measured * size), _expected(mean, size)
    return count * np.log(expected) - expected - gammaln(count + 1)


def _negative_binomial(measured: np.ndarray, mean: Any, size: Any, dispersion: Any) -> np.ndarray:
    """The variance is mean + dispersion × mean²."""
    count, excess = np.rint(measured * size), _expected(mean, size) * dispersion
    shape = 1 / dispersion
    return (
        _log_rising(shape, count)
        - gammaln(count + 1)
        + count * np.log(excess)
        - (count + shape) * np.log1p(excess)
    )


def _draw_binomial(generator: np.random.Generator, mean: Any, size: Any, spread: Any) -> np.ndarray:
    return generator.binomial(np.rint(size).astype(np.int64), np.clip(mean, 0, 1)) / size


def _draw_beta_binomial(generator: np.random.Generator, mean: Any, size: Any, correlation: Any) -> np.ndarray:
    share, weight = np.clip(mean, 1e-12, 1 - 1e-12), 1 / correlation - 1
    return _draw_binomial(generator, generator.beta(share * weight, (1 - share) * weight), size, None)


def _draw_poisson(generator: np.random.Generator, mean: Any, size: Any, spread: Any) -> np.ndarray:
    return generator.poisson(np.maximum(mean, 0) * size) / size


def _draw_negative_binomial(
    generator: np.random.Generator, mean: Any, size: Any, dispersion: Any
) -> np.ndarray:
    return _draw_poisson(
        generator, mean * generator.gamma(1 / dispersion, dispersion, np.shape(mean)), size, None
    )


NOISE = {
    **{
        prefix + name: _continuous(name == "laplace", log_base)
        for name in ("normal", "laplace")
        for prefix, log_base in (("", None), ("log-", 1.0), ("log10-", float(np.log(10))))
    },
    "binomial": Noise(_binomial, _draw_binomial, counts=True, capped=True, spread=False),
    "beta-binomial": Noise(_beta_binomial, _draw_beta_binomial, counts=True, capped=True),
    "poisson": Noise(_poisson, _draw_poisson, counts=True, spread=False),
    "negative-binomial": Noise(_negative_binomial, _draw_negative_binomial, counts=True),
}
COUNT_MODELS = tuple(name for name, noise in NOISE.items() if noise.counts)
