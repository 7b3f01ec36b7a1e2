"""The per-period methods bypass pybind11, so they make all of its checks themselves."""

import inspect
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import nvcore as nv
from cases import COSTS


@pytest.fixture
def policy():
    return nv.EmpiricalQuantile(COSTS, initial=5)


def test_keywords_and_signatures(policy):
    assert policy.order(on_hand=2) == 3
    policy.observe(stock=4, lost=np.True_, sales=Fraction(4))
    policy.observe(Decimal(3), None, stock=9)
    assert policy.counts == {3: 1, 5: 1}
    assert str(inspect.signature(policy.observe)) == "(sales, lost=None, *, stock=None)"


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda p: p.order(1, 2), "at most 1"),
        (lambda p: p.order(stock=1), "unexpected keyword argument 'stock'"),
        (lambda p: p.order(1, on_hand=1), "two values"),
        (lambda p: p.observe(), "sales"),
        (lambda p: p.observe(lost=1), "sales"),
        (lambda p: p.observe(1, 0, 5), "at most 2"),
        (lambda p: p.observe(np.array([1])), "sales"),
        (lambda p: p.observe(1j), "sales"),
        (lambda p: p.skip(1), "no arguments"),
        (lambda p: type(p).order("text"), "descriptor"),
    ],
)
def test_bad_calls_raise_type_error(policy, call, message):
    with pytest.raises(TypeError, match=message):
        call(policy)


def test_an_uninitialised_object_is_refused():
    blank = nv.ExpWeights.__new__(nv.ExpWeights)
    for call in (blank.order, blank.skip, blank.to_json, blank.probabilities, blank.reset):
        with pytest.raises(TypeError, match="not initialised"):
            call()
    with pytest.raises(TypeError, match="not initialised"):
        blank.observe(1)


def test_subclasses_and_mixins_override_and_inherit():
    class Counting:
        calls = 0

        def order(self, on_hand=0):
            self.calls += 1
            return super().order(on_hand)

    class Counted(Counting, nv.BaseStock):
        pass

    policy = Counted(COSTS, level=4)
    policy.observe(policy.order())
    assert (policy.calls, policy.periods) == (1, 1)
    assert repr(policy).startswith("Counted(")


def test_an_error_while_converting_reaches_the_caller(policy):
    class Broken:
        def __float__(self):
            raise KeyError("no reading")

    with pytest.raises(KeyError, match="no reading"):
        policy.order(Broken())
