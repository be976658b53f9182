"""PEtab problems: loading, priors, observation models and export."""
