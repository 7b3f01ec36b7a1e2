"""Bayesian priors and the exact values of their policies."""
