"""Benchmarks that are computed exactly: hindsight and optimal values."""
