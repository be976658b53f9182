"""The functions and result types that `serofit` exports."""
