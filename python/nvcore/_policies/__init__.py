"""The Python classes of the single-item policies."""
