"""Demand distributions of nvcore's own."""

from collections.abc import Iterable, Mapping

import numpy as np
from numpy.typing import ArrayLike

from nvcore._model.probabilities import probability_rows
from nvcore._support.arguments import Floats, whole_number


class Pmf:
    """Whole demand of 0, 1, 2, ... with the given probabilities, which must sum to 1.

    A dict, or a pandas Series such as ``value_counts(normalize=True)`` returns, gives the
    probability of each demand in its keys or index.

    Examples
    --------
    >>> nv.Pmf([0.25, 0.5, 0.25]).mean()
    1.0
    >>> nv.Pmf({10: 0.75, 20: 0.25}).mean()
    12.5
    """

    __module__ = "nvcore"

    def __init__(self, probabilities: ArrayLike | Mapping[int, float]) -> None:
        values = probability_rows("probabilities", probabilities, (1,)).copy()
        values.flags.writeable = False
        self._probabilities = values

    @property
    def probabilities(self) -> Floats:
        """The probability of each demand from 0 up, read-only."""
        return self._probabilities

    def mean(self) -> float:
        """Return the expected demand."""
        return float(self._probabilities @ np.arange(len(self._probabilities)))

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self._probabilities.tolist(),)

    def __repr__(self) -> str:
        return f"Pmf({np.array2string(self._probabilities, separator=', ', threshold=12)})"


class Piecewise:
    """Demand that follows one distribution after another.

    Parameters
    ----------
    pieces
        Pairs of a number of periods and a distribution: SciPy's, or a `Pmf`.

    Examples
    --------
    >>> nv.Piecewise([(200, nv.Pmf([0, 1])), (300, nv.Pmf([0.5, 0.5]))]).periods
    500
    """

    __module__ = "nvcore"

    def __init__(self, pieces: Iterable[tuple[int, object]]) -> None:
        try:
            pairs = [(periods, distribution) for periods, distribution in pieces]
        except (TypeError, ValueError):
            raise TypeError(
                f"pieces must be (periods, distribution) pairs, got {pieces!r}"
            ) from None
        if not pairs:
            raise ValueError("pieces must not be empty")
        self._pieces = tuple(
            (whole_number(f"the periods of pieces[{index}]", periods, 1), distribution)
            for index, (periods, distribution) in enumerate(pairs)
        )

    @property
    def pieces(self) -> tuple[tuple[int, object], ...]:
        """The pairs of periods and distribution."""
        return self._pieces

    @property
    def periods(self) -> int:
        """The total length, which is the longest horizon that it can supply."""
        return sum(periods for periods, _ in self._pieces)

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self._pieces,)

    def __repr__(self) -> str:
        return f"Piecewise({list(self._pieces)!r})"
