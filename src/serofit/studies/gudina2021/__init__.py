"""Gudina et al. 2021, Lancet Global Health 9: e1517–27."""
