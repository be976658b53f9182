"""Optimisation, samplers, diagnostics, the stored fit and prediction."""
