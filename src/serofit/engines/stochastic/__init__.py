"""Random runs of a reaction network: generated C++ for the model, fixed C++ for the methods."""
