"""Trentini et al. 2021 (BMC Med 19: 89): contacts, demography and school closure in South West Shewa."""
