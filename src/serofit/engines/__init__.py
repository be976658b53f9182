"""Simulating a model: AMICI, the compiled kernel, stochastic ensembles; the build cache."""
