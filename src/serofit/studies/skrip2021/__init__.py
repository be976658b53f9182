"""Skrip et al. 2021 (Epidemics 37: 100529): supporting the urban poor of Montserrado County to isolate."""
