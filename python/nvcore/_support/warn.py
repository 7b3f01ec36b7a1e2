"""Warnings about input that is accepted, but may not mean what its owner meant."""

import inspect
import warnings


def warn_user(message: str) -> None:
    """Warn at the line that called into nvcore, however deep the cause was found."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] == "nvcore":
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)
