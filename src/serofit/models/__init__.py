"""Building SBML, and reading a reaction network out of it."""
