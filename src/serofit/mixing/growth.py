"""The growth rate of a case curve, and the reproduction number that it implies.

The log of the expected count is a straight line in time, with flat priors on its level and slope. With so
few parameters the posterior is integrated on a grid, so draws are independent and need no diagnostics.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import betaln, softmax

from serofit.support.errors import InputError, require_choice

FAMILIES = ("negative-binomial", "quasi-poisson", "poisson")
MOST_COUNTS = 730
_FEWEST_CASES, _FEWEST_DAYS_WITH_CASES = 10, 4

# In standard deviations around the mode.
_STEP = 0.25
_GRID = np.stack(np.meshgrid(*[np.arange(-8, 8 + _STEP, _STEP)] * 2), axis=-1).reshape(-1, 2)
# Logarithms of `excess`, where a count's variance is mean + excess × mean².
_LOG_EXCESS = np.arange(-20, 3.5, 0.125)
_NEGLIGIBLE = 14.0


@dataclass(frozen=True)
class GrowthDraws:
    rate: np.ndarray  # per day
    log_level: np.ndarray  # of the expected count on day 0
    pearson_dispersion: float  # the counts' variance about the Poisson fit, over Poisson's own


def reproduction_from_growth(rate: np.ndarray, mean: float, sd: float) -> np.ndarray:
    """Wallinga and Lipsitch's (2007) R for a gamma generation time; `sd` 0 is a fixed delay."""
    if not (0 < mean < np.inf and 0 <= sd < np.inf):
        raise InputError(
            f"A generation time needs a positive mean and an SD from 0 up, in days, not {mean} and {sd}."
        )
    if sd == 0:
        return np.exp(rate * mean)
    # Cases cannot fall faster than the generation time's tail, even at R = 0.
    with np.errstate(divide="ignore"):
        return np.exp((mean / sd) ** 2 * np.log1p(np.maximum(rate * sd**2 / mean, -1)))


def growth_draws(
    days: np.ndarray, cases: np.ndarray, family: str, draws: int, random: np.random.Generator
) -> GrowthDraws:
    """Quasi-Poisson divides the Poisson log-likelihood by the Pearson dispersion, where that is above 1."""
    require_choice("family", family, FAMILIES)
    if len(days) > MOST_COUNTS:
        raise InputError(
            f"{len(days):,} counts are past the limit of {MOST_COUNTS}. Keep one phase of steady growth."
        )
    if cases.sum() < _FEWEST_CASES or np.count_nonzero(cases) < _FEWEST_DAYS_WITH_CASES:
        raise InputError(
            f"A growth rate needs at least {_FEWEST_CASES} cases, on at least {_FEWEST_DAYS_WITH_CASES} "
            f"dates, not {cases.sum():.0f} on {np.count_nonzero(cases)}. Give a longer period."
        )
    centre = np.average(days, weights=cases)
    design = np.column_stack([np.ones(len(days)), days - centre])
    pearson = _pearson_dispersion(design, cases)
    temper = max(pearson, 1.0) if family == "quasi-poisson" else 1.0

    excesses, log_priors = np.zeros(1), np.zeros(1)
    if family == "negative-binomial":
        # The square root of the excess is half-normal(1), which shrinks towards Poisson.
        excesses = np.exp(_LOG_EXCESS)
        log_priors = _LOG_EXCESS / 2 - excesses / 2
    modes, covariances = map(np.array, zip(*(_mode(design, cases, e) for e in excesses), strict=True))
    scales = np.linalg.cholesky(temper * covariances)
    log_weights = log_priors + np.linalg.slogdet(scales)[1]
    peaks = [_log_likelihood(design @ mode, cases, e) for mode, e in zip(modes, excesses, strict=True)]
    kept = np.flatnonzero(log_weights + peaks > np.max(log_weights + peaks) - _NEGLIGIBLE)
    log_mass = np.array(
        [
            log_weights[k]
            + _log_likelihood((modes[k] + _GRID @ scales[k].T) @ design.T, cases, excesses[k]) / temper
            for k in kept
        ]
    )
    chosen = random.choice(log_mass.size, draws, p=softmax(log_mass).ravel())
    layer, point = kept[chosen // len(_GRID)], _GRID[chosen % len(_GRID)]
    point = point + random.uniform(-_STEP / 2, _STEP / 2, point.shape)
    level, rate = (modes[layer] + np.einsum("nij,nj->ni", scales[layer], point)).T
    return GrowthDraws(rate, level - rate * centre, pearson)


def _pearson_dispersion(design: np.ndarray, cases: np.ndarray) -> float:
    """Refuses counts so erratic that all of them together say less than one Poisson case would."""
    try:
        expected = np.exp(design @ _mode(design, cases, 0.0)[0])
    except np.linalg.LinAlgError:
        expected = np.zeros(len(cases))
    with np.errstate(over="ignore"):
        dispersion = float(np.sum((cases - expected) ** 2 / np.maximum(expected, 1e-300)) / (len(cases) - 2))
    if not dispersion < cases.sum():
        raise InputError(
            "The counts are nowhere near an exponential curve. Check the largest of them, or choose one "
            "phase of steady growth with --start-date and --end-date."
        )
    return dispersion


def _log_likelihood(log_means: np.ndarray, cases: np.ndarray, excess: float) -> np.ndarray:
    """Summed over the last axis. Only Poisson's drops a constant, and it is never mixed with the others."""
    if excess == 0:
        with np.errstate(over="ignore"):
            return log_means @ cases - np.exp(log_means).sum(axis=-1)
    size, log_odds = 1 / excess, log_means + np.log(excess)
    constant = -np.sum(np.log(cases + size) + betaln(size, cases + 1))
    return constant + log_odds @ cases - np.logaddexp(0, log_odds) @ (cases + size)


def _mode(design: np.ndarray, cases: np.ndarray, excess: float) -> tuple[np.ndarray, np.ndarray]:
    """The most likely level and slope, by Newton's method with step halving, and their covariance."""
    point = np.array([np.log(cases.mean()), 0.0])
    for _ in range(200):
        mean = np.exp(design @ point)
        curvature = mean * (1 + excess * cases) / (1 + excess * mean) ** 2
        covariance = np.linalg.inv(design.T @ (curvature[:, None] * design))
        gradient = design.T @ ((cases - mean) / (1 + excess * mean))
        step = covariance @ gradient
        if step @ gradient < 1e-6:
            break
        height = _log_likelihood(design @ point, cases, excess)
        while _log_likelihood(design @ (point + step), cases, excess) < height:
            step /= 2
        point = point + step
    return point, covariance
