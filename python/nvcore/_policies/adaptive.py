"""The default policy."""

from collections.abc import Sequence
from typing import Any, Self, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nvcore import _core
from nvcore._model.costs import Costs
from nvcore._policies.features import feature_rows
from nvcore._policies.policy import Policy, Setting
from nvcore._support.arguments import Feedback, Floats, float_array, whole_number

_Many = Sequence[float] | NDArray[Any]


class Adaptive(Policy):
    """The default policy: it needs no horizon, no upper bound and no tuning, and only sales.

    It tracks the level, seasonal pattern and spread of demand, reading a sell-out as a lower
    bound, and stocks the critical quantile of its forecast. While demand stays put, a Kaplan-Meier
    estimate that forgets nothing takes over. Now and then it stocks one pack more to see demand
    that would otherwise stay hidden. The evidence for it is empirical: it has no regret theorem.

    It learns from any stock, whoever chose it. A period with no stock says nothing about demand.

    Parameters
    ----------
    season
        Periods in a cycle, up to 10,000: 7 for days with a weekly pattern. Call `skip` for each
        closed or missing period, so that the cycle stays aligned.
    initial
        The level until something has been seen, rounded up to whole packs. By default it is one
        pack, or 1, and doubles for as long as it sells out.
    lot
        The pack size: every level is a multiple of it. None is for divisible goods. Sales may be
        any real quantity either way.

    References
    ----------
    The method is nvcore's own, and docs/adaptive.md describes it.

    Examples
    --------
    >>> policy = nv.Adaptive(nv.Costs(holding=1, stockout=3), season=7)
    >>> policy = policy.fit([20, 22, 19, 21, 30, 41, 12] * 8)
    >>> [policy.planned_level(ahead=day) for day in range(7)]
    [20, 23, 19, 22, 31, 41, 12]
    >>> policy.order()
    20
    >>> policy.observe(18)
    """

    __module__ = "nvcore"
    __slots__ = ()

    season = Setting[int | None]()
    initial = Setting[float | None]()
    lot = Setting[float | None]()

    def __init__(
        self,
        costs: Costs,
        *,
        season: int | None = None,
        initial: float | None = None,
        lot: float | None = 1,
        feedback: Feedback = "sales",
    ) -> None:
        super().__init__(costs, season=season, initial=initial, lot=lot, feedback=feedback)

    def fit(
        self,
        sales: ArrayLike,
        *,
        stock: ArrayLike | None = None,
        sold_out: ArrayLike | None = None,
        features: Any = None,
    ) -> Self:
        """Learn from past periods, as `Policy.fit` does.

        `features` is a frame, or a dict of columns, with a row per period. See `set_features`.
        """
        if features is None:
            return super().fit(sales, stock=stock, sold_out=sold_out)
        (sold, stocked, flags), periods = self._history(sales, stock, sold_out)
        rows = feature_rows(features, len(sold))
        if len(rows) == len(sold):  # or else the core refuses them
            rows = [rows[row] for row in np.arange(len(sold))[periods.rows]]
        _core.adaptive.fit_with_features(self, sold, stocked, flags > 0, periods.gaps, rows)
        return self

    def set_features(self, features: Any) -> None:
        """Say what is known of the coming period. ``order(features=...)`` calls this.

        The policy learns each feature's effect as it observes. The first features fix the names,
        and from then on every order needs its period's. A held level is dropped if they change
        the forecast.

        Parameters
        ----------
        features
            A dict of numbers, flags and text, such as ``{"price": 1.99, "event": ""}``. None or NaN
            stands for a number's usual value. A frame, a list of dicts or a dict of lists gives
            up to 366 coming periods, for a lead time or a forecast `ahead`.

        Examples
        --------
        >>> policy = nv.Adaptive(nv.Costs(holding=1, stockout=1))
        >>> offers = [False, False, False, True, False] * 40
        >>> policy = policy.fit([20 + 10 * on for on in offers], features={"offer": offers})
        >>> policy.order(features={"offer": False}), policy.order(features={"offer": True})
        (20, 30)
        """
        _core.adaptive.set_features(self, feature_rows(features))

    @overload
    def quantile(self, probability: float, *, ahead: int = 0) -> float: ...
    @overload
    def quantile(self, probability: _Many, *, ahead: int = 0) -> Floats: ...
    def quantile(self, probability: ArrayLike, *, ahead: int = 0) -> float | Floats:
        """Return the predictive quantile of demand, for one probability or an array of them.

        As in every forecast here, `ahead` counts periods after the coming one, and gives what the
        policy would say after skipping them. Before anything has been seen, demand is taken to
        equal the first level. Quantiles above those that the stock has let it see are
        extrapolated.
        """
        values = float_array("probability", probability, dimensions=(0, 1))
        answers = _core.adaptive.quantiles(self, values, whole_number("ahead", ahead))
        return answers if values.ndim else float(answers[0])

    @overload
    def sell_out_probability(self, stock: float, *, ahead: int = 0) -> float: ...
    @overload
    def sell_out_probability(self, stock: _Many, *, ahead: int = 0) -> Floats: ...
    def sell_out_probability(self, stock: ArrayLike, *, ahead: int = 0) -> float | Floats:
        """Return the chance that demand is at least `stock`, for one stock or an array of them."""
        values = float_array("stock", stock, dimensions=(0, 1))
        answers = _core.adaptive.sell_out_probabilities(self, values, whole_number("ahead", ahead))
        return answers if values.ndim else float(answers[0])

    def expected_demand(self, *, ahead: int = 0) -> float:
        """Return the mean of the forecast, lost sales included."""
        return _core.adaptive.expected_demand(self, whole_number("ahead", ahead))

    def planned_level(self, *, ahead: int = 0) -> float:
        """Return the level that `order` would stock, without holding it.

        This is the best multiple of `lot` under the forecast, or a little more when that is the
        only way to learn. It is an int when `lot` is whole.
        """
        level = _core.adaptive.planned_level(self, whole_number("ahead", ahead))
        return int(level) if self._has_whole_levels() else level
