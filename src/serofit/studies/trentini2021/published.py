"""Figures from Trentini et al. 2021 (BMC Med 19: 89, CC BY 4.0) and the appendix of its preprint."""

import numpy as np

AGE_LIMITS = (0, 10, 20, 30, 40, 50, 60)
AGE_GROUPS = ("0-9", "10-19", "20-29", "30-39", "40-49", "50-59", "60+")
CHILDREN, ELDERLY = slice(0, 2), slice(6, 7)

# The study's inputs. Triples are an estimate with its 95% interval.
POPULATION = 449_460
CONTEXT_SHARES = {"remote": 0.68, "rural": 0.18, "urban": 0.14}
SEEDED_SHARE = 5 / 10_000
DAYS = 730
GENERATION_SHAPE, GENERATION_RATE = 1.87, 0.28
CHILD_SUSCEPTIBILITY, ELDERLY_SUSCEPTIBILITY = (0.33, 0.24, 0.47), (1.47, 1.16, 2.06)
SCHOOL_CONTACTS = (6.07, 4.98, 7.16)
# Table 2: daily contacts outside school, by age group.
CONTACTS = {
    "remote": [
        (5.67, 5.23, 6.12), (6.33, 5.60, 7.06), (5.80, 5.04, 6.56), (6.84, 5.96, 7.72),
        (7.23, 5.85, 8.61), (5.76, 4.66, 6.87), (7.73, 5.54, 9.91),
    ],
    "rural": [
        (5.21, 4.84, 5.58), (6.30, 5.63, 6.98), (5.72, 4.84, 6.60), (7.05, 6.00, 8.09),
        (6.67, 5.51, 7.82), (5.77, 3.95, 7.59), (3.56, 2.84, 4.27),
    ],
    "urban": [
        (5.96, 5.46, 6.47), (7.00, 5.96, 8.04), (5.80, 4.82, 6.78), (7.20, 6.05, 8.35),
        (6.47, 5.01, 7.92), (5.90, 3.74, 8.06), (5.80, 4.26, 7.34),
    ],
}  # fmt: skip
# Per infection, by age group: Poletti et al. 2021 (JAMA Netw Open 4: e211085), known at second hand.
RISKS = {
    "infected": np.ones(7),
    "symptomatic": np.array([0.1809, 0.1809, 0.2241, 0.2241, 0.3054, 0.3054, 0.3546]),
    "critical": np.array([0.0054] * 6 + [0.066]),
}

# The study's results, which are only ever shown. The deterministic table is worked out at this R.
REPRODUCTION_NUMBER = 1.62
ZONE = "whole zone"
RESULTS = {
    ("R, schools closed", ZONE): "1.62 (1.55–1.70)",
    ("R, schools open", ZONE): "3.15 (2.22–4.20)",
    ("R lowered by closure, %", ZONE): "48.9",
    ("infected, %", "urban"): "57.3 (49.6–66.7)",
    ("symptomatic, %", "remote"): "12.1 (10.6–13.6)",
    ("symptomatic, %", "rural"): "12.1 (10.8–13.5)",
    ("symptomatic, %", "urban"): "13.1 (11.6–15.0)",
    ("critical, %", "remote"): "0.40 (0.37–0.41)",
    ("critical, %", "rural"): "0.33 (0.31–0.35)",
    ("critical, %", "urban"): "0.31 (0.29–0.33)",
    **{("infected averted, %", context): "28.3 to 34.6, by context" for context in CONTEXT_SHARES},
    ("symptomatic averted, %", "remote"): "29.9 (19.5–38.7)",
    ("symptomatic averted, %", "rural"): "26.9 (20.7–32.8)",
    ("symptomatic averted, %", "urban"): "25.1 (18.2–30.8)",
    ("critical averted, %", "remote"): "6.3 (3.8–10.3)",
    ("critical averted, %", "rural"): "10.6 (8.1–13.7)",
    ("critical averted, %", "urban"): "8.1 (4.7–12.1)",
}
PREPRINT_R_SCHOOLS_OPEN = "2.03 (1.87–2.18)"
CRITICAL_OVER_ANALYSES = {"remote": "0.23 to 0.42", "rural": "0.25 to 0.37", "urban": "0.25 to 0.34"}
