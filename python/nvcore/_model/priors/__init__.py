"""Priors over demand, for the Bayesian policies and values."""
