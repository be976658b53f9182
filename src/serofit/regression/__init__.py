"""Regression for prevalence and incidence, and contrasts."""
