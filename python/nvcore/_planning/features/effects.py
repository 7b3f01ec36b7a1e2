"""What was learned of each feature, in a planner's words."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from nvcore._planning.calendar import Ints
from nvcore._planning.features import Features
from nvcore._planning.features.feature import Feature, Kind
from nvcore._planning.text import number
from nvcore._support.arguments import Floats

_PRICE_CUT = 0.1
_LEAST_SHOWN = 0.005
_LEAST_DIFFERENCE = 0.02
_MOST_LABELS_SHOWN = 8
_NOTHING = "no clear effect"
BEFORE, THEN, AFTER = range(3)


@dataclass(frozen=True)
class Effects:
    features: Features
    unit: str  # what to call a period
    # From a feature's position, items and their values to log multipliers before, then and after.
    ask: Callable[[int, Ints, Floats], Floats]

    def overall(self, items: Ints) -> list[str]:
        """Return a line per effect, such as "promotion: +38%", averaged over these items."""
        lines = []
        for index, feature in enumerate(self.features.columns):
            lines += self._describe(index, feature, items)
        return lines + (self._describe_holidays(items) if self.features.holidays else [])

    def on(self, item: int, period: int) -> list[str]:
        """Return what moves one item's demand in a coming period, against its usual values."""
        lines, holiday = [], 0.0
        for index, feature in enumerate(self.features.all):
            column = min(item, feature.values.shape[1] - 1)
            value = feature.between(period, period)[0, column]
            if np.isnan(value):
                continue
            effect = self._log(index, item, value)[THEN]
            shown = f"{feature.name} of {number(value)}"
            if feature.kind is Kind.FLAG:
                effect, shown = effect - self._log(index, item, 0)[THEN], feature.name
            elif feature.kind is Kind.CATEGORY:
                effect -= self._log(index, item, _ordinary_code(feature))[THEN]
                shown = f"{feature.name} {feature.labels[int(value)] or 'blank'}"
            if index == len(self.features.columns):
                holiday = effect
                continue
            if index > len(self.features.columns):
                effect, shown = effect + holiday, feature.labels[int(value)]
            if abs(effect) >= _LEAST_SHOWN:
                lines.append(f"{shown}: {_change(effect)}")
        return lines

    def _log(self, index: int, items: ArrayLike, values: ArrayLike) -> Floats:
        """Return the mean over the items."""
        each, value = np.broadcast_arrays(np.atleast_1d(items), values)
        effects = self.ask(index, each, value.astype(np.float64)).reshape(-1, 3)
        mean: Floats = np.nan_to_num(effects).mean(axis=0)
        return mean

    def _describe(self, index: int, feature: Feature, items: Ints) -> list[str]:
        past = feature.history[:, items]
        varies = np.fmax.reduce(past, axis=0) > np.fmin.reduce(past, axis=0)
        if not varies.any():
            return [f"{feature.name}: not known, since it has never changed"]
        items, past = items[varies], past[:, varies]

        def against(value: ArrayLike, usual: ArrayLike) -> Floats:
            return self._log(index, items, value) - self._log(index, items, usual)

        if feature.kind is Kind.FLAG:
            return [f"{feature.name}: {self._with_neighbours(against(1, 0))}"]
        if feature.kind is Kind.PRICE:
            usual = np.nanmedian(past, axis=0)
            effect = against(usual * (1 - _PRICE_CUT), usual)[THEN]
            is_clear = abs(effect) >= _LEAST_SHOWN
            words = f"{_change(effect)} when it is {_PRICE_CUT:.0%} lower" if is_clear else _NOTHING
            return [f"{feature.name}: {words}"]
        if feature.kind is Kind.NUMBER:
            return [f"{feature.name}: {_along_range(past[~np.isnan(past)], against)}"]
        usual_code = _ordinary_code(feature)
        codes = np.unique(past[~np.isnan(past)]).astype(int)
        effects = {feature.labels[code]: against(code, usual_code)[THEN] for code in codes}
        rival = f" against {feature.labels[usual_code]}" if usual_code else ""
        lines = [f"{feature.name} {line}{rival}" for line in _largest(effects)]
        return lines or [f"{feature.name}: {_NOTHING}"]

    def _describe_holidays(self, items: Ints) -> list[str]:
        """A day's effect adds up what the flag and the name give, on it and next to it."""
        flag, names = self.features.holidays
        days = len(flag.history)
        effects = np.zeros((days + 2, 3))
        for index, feature in enumerate(self.features.holidays, len(self.features.columns)):
            values, position = np.unique(feature.between(flag.first, 1), return_inverse=True)
            by_value = np.array([self._log(index, items, value) for value in values])
            effects[1:] += (by_value - self._log(index, items, 0))[position.ravel()]
        by_day = effects[2:, BEFORE] + effects[1:-1, THEN] + effects[:-2, AFTER]
        is_holiday, code = flag.history[:, 0] > 0, names.history[:, 0].astype(int)
        if not is_holiday.any():
            return []
        overall = by_day[is_holiday].mean()
        by_name = {names.labels[each]: by_day[code == each].mean() for each in set(code) - {0}}
        # A holiday that is like the others needs no line of its own.
        by_name = {name: e for name, e in by_name.items() if abs(e - overall) >= _LEAST_DIFFERENCE}
        words = _change(overall) if abs(overall) >= _LEAST_SHOWN else _NOTHING
        return [f"{flag.name}: {words}", *_largest(by_name)]

    def _with_neighbours(self, effect: Floats) -> str:
        places = (
            (THEN, ""),
            (BEFORE, f" the {self.unit} before"),
            (AFTER, f" the {self.unit} after"),
        )
        shown = [_change(effect[i]) + when for i, when in places if abs(effect[i]) >= _LEAST_SHOWN]
        return ", ".join(shown) or _NOTHING


def _ordinary_code(feature: Feature) -> int:
    """Return a category's blank if it has one, and otherwise its most common value."""
    counts = np.bincount(feature.history[~np.isnan(feature.history)].astype(int), minlength=1)
    return 0 if counts[0] else int(counts.argmax())


def _along_range(values: Floats, against: Callable[[float, float], Floats]) -> str:
    """Compare a typical low and a typical high value with the median."""
    middle = np.quantile(values, 0.5, method="lower")
    sides = [side for side in (values[values < middle], values[values > middle]) if len(side)]
    ends = [np.quantile(side, 0.5, method="lower") for side in sides]
    effects = [(against(end, middle)[THEN], end) for end in ends]
    shown = [f"{_change(e)} at {number(end)}" for e, end in effects if abs(e) >= _LEAST_SHOWN]
    return f"{' and '.join(shown)}, against {number(middle)}" if shown else _NOTHING


def _largest(effects: dict[str, float]) -> list[str]:
    ranked = sorted(effects.items(), key=lambda each: (-abs(each[1]), each[0]))[:_MOST_LABELS_SHOWN]
    return [f"{label}: {_change(e)}" for label, e in ranked if abs(e) >= _LEAST_SHOWN]


def _change(log_multiplier: float) -> str:
    return f"{np.expm1(np.clip(log_multiplier, -3, 3)):+.0%}"
