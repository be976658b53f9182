"""Classical summaries and tests of the number of contacts, and the sample size that they need."""

import itertools
from collections.abc import Mapping

import numpy as np
import pandas as pd
from scipy import special, stats

from serofit.support.errors import InputError, listing, require_count

MOST_COMPARED = 20
_LARGEST_SAMPLE = 10**9


def mean_interval(counts: np.ndarray, weights: np.ndarray) -> tuple[float, float, float]:
    """The weighted mean and its 95% t interval, from the linearised variance of a ratio."""
    mean, size = float(np.average(counts, weights=weights)), len(counts)
    if size < 2:
        return mean, np.nan, np.nan
    error = np.sqrt(size / (size - 1) * np.sum((weights * (counts - mean)) ** 2)) / weights.sum()
    margin = special.stdtrit(size - 1, 0.975) * error
    return mean, max(mean - margin, 0.0), mean + margin


def compare_groups(groups: Mapping[str, np.ndarray]) -> pd.DataFrame:
    """Welch's t-test for two groups, or ANOVA with Tukey's pairs for more; then Kolmogorov-Smirnov."""
    names, samples = list(groups), list(groups.values())
    if not 2 <= len(names) <= MOST_COMPARED:
        raise InputError(
            f"A comparison needs 2 to {MOST_COMPARED} groups, not {len(names)}. Choose another column."
        )
    if lonely := [name for name in names if len(groups[name]) < 2]:
        raise InputError(f"Only one participant is in {listing(lonely)}. Merge or leave out such groups.")
    if not any(np.ptp(sample) for sample in samples):
        raise InputError("The counts do not vary within any group, so there is nothing to test them against.")
    pairs = list(itertools.combinations(range(len(names)), 2))
    blank = [np.nan] * 3
    if len(names) == 2:
        test = stats.ttest_ind(*samples, equal_var=False)
        difference = samples[0].mean() - samples[1].mean()
        rows = [["t-test", *names, difference, *test.confidence_interval(), test.statistic, test.pvalue]]
    else:
        anova, tukey = stats.f_oneway(*samples), stats.tukey_hsd(*samples)
        low, high = tukey.confidence_interval()
        rows = [["ANOVA", "", "", *blank, anova.statistic, anova.pvalue]]
        for a, b in pairs:
            estimate = tukey.statistic[a, b], low[a, b], high[a, b]
            rows.append(["Tukey", names[a], names[b], *estimate, np.nan, tukey.pvalue[a, b]])
    for a, b in pairs:
        test = stats.ks_2samp(samples[a], samples[b], method="asymp")
        rows.append(["Kolmogorov-Smirnov", names[a], names[b], *blank, test.statistic, test.pvalue])
    columns = ["test", "first", "second", "difference", "lower", "upper", "statistic", "p_value"]
    return pd.DataFrame(rows, columns=columns)


def anova_sample_size(groups: int, effect_size: float, *, power: float = 0.8, alpha: float = 0.05) -> int:
    """The fewest participants per group with which a one-way ANOVA reaches `power`.

    `effect_size` is Cohen's f: the standard deviation of the group means over that within groups.
    """
    require_count("The number of groups", groups, 2, 10_000)
    if not (0 < effect_size < np.inf and 0 < alpha < power < 1):
        raise InputError(
            "Give a positive effect size, and fractions with 0 < alpha < power < 1, "
            f"not {effect_size}, {alpha} and {power}."
        )

    def enough(size: int) -> bool:
        freedom = groups - 1, groups * (size - 1)
        return bool(
            stats.ncf.sf(stats.f.isf(alpha, *freedom), *freedom, groups * size * effect_size**2) >= power
        )

    low, high = 1, 2
    while not enough(high):
        low, high = high, 2 * high
        if low > _LARGEST_SAMPLE:
            raise InputError(f"An effect of {effect_size} needs over {_LARGEST_SAMPLE:,} people per group.")
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if enough(middle) else (middle, high)
    return high
