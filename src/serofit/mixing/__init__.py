"""Contact matrices, and the step from growth rate to reproduction number."""
