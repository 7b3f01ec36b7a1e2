"""The Kaplan-Meier rule, straight from the product formula and in exact arithmetic."""

from fractions import Fraction


def level(history, critical_ratio, initial):
    """Return the level after `history`, a list of (value, censored); censored means "at least"."""
    if not history:
        return initial
    survival = Fraction(1)
    for value in sorted({seen for seen, censored in history if not censored}):
        ended = history.count((value, False))
        at_risk = ended + sum(seen > value for seen, _ in history)
        survival *= 1 - Fraction(ended, at_risk)
        if 1 - survival >= critical_ratio:
            return value
    return max(2 * max(seen for seen, _ in history), initial, 1)
