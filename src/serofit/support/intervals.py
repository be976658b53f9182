"""The median and equal-tailed interval that every summary gives."""

from numbers import Real

from serofit.support.errors import InputError

SPREAD = ("median", "lower", "upper")


def spread_quantiles(level: float = 0.95) -> list[float]:
    """The probabilities of `SPREAD`, for an interval that holds `level`."""
    if not (isinstance(level, Real) and 0 < level < 1):
        raise InputError(f"An interval's level must lie between 0 and 1, such as 0.95, not {level!r}.")
    return [0.5, (1 - level) / 2, (1 + level) / 2]
