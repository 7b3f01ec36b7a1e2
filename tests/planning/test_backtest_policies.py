"""The ways to pass policies to a backtest."""

import numpy as np
import pandas as pd
import pytest

import nvcore as nv
from helpers.planning import COSTS, daily, poisson, without_weekdays

TABLE = pd.concat([daily("a", demand=poisson(9, 60)), daily("b", demand=poisson(40, 60))])


class Recorder:
    def __init__(self, level=5, feedback="sales"):
        self.level, self.feedback, self.calls = level, feedback, []

    def order(self, on_hand=0):
        return max(self.level - on_hand, 0)

    def observe(self, *seen):
        self.calls.append(seen)


class FittedRecorder(Recorder):
    def fit(self, demand):
        self.calls.append(demand.tolist())

    def skip(self):
        self.calls.append("skip")


def orders(policies, table=TABLE, **options):
    return nv.backtest(table, COSTS, policies, **options).to_frame(by="day").stock.tolist()


def test_names_classes_templates_and_factories_agree():
    template = nv.KaplanMeier(COSTS, initial=1)
    expected = orders({"template": template})
    assert template.periods == 0
    assert orders("kaplan-meier") == orders([nv.KaplanMeier]) == orders(template) == expected
    assert orders({"made": lambda known: nv.KaplanMeier(COSTS, initial=1)}) == expected


def test_a_name_can_set_the_feedback():
    frame = nv.backtest(TABLE, COSTS, ["exp_weights:demand", "ExploreExploit:3"]).to_frame()
    assert frame.policy.tolist() == ["ExpWeights:demand", "ExploreExploit:3"]
    assert frame.feedback.tolist() == ["demand", "3"]


def test_a_factory_gets_its_own_copy_of_the_warmup():
    def factory(known):
        assert len(known) == 5
        assert known.base is None
        return nv.BaseStock(COSTS, level=known.max())

    peaks = TABLE.groupby("item").head(5).groupby("item").demand.max()
    assert orders(factory, warmup=5) == peaks.repeat(55).tolist()


@pytest.mark.parametrize(
    ("feedback", "seen"), [("sales", (5,)), ("stockout", (5, 1)), (2, (5, 2)), ("demand", (5, 4))]
)
def test_a_python_policy_sees_only_its_feedback(feedback, seen):
    policy = FittedRecorder(feedback=feedback)
    table = daily(demand=[7, 0, 8, 6, 0, 0, 9]).drop([1, 4, 5])
    orders(lambda known: policy, table, warmup=3)
    assert policy.calls == [[7], "skip", [8, 6], "skip", "skip", seen]


def test_a_policy_without_fit_plays_the_warmup():
    policy = Recorder()
    result = nv.backtest(daily(demand=[7, 2, 9]), COSTS, {"mine": lambda _: policy}, warmup=2)
    assert policy.calls == [(5,), (2,), (5,)]
    assert any("mine played the warm-up" in note for note in result.notes)


@pytest.mark.parametrize("leftovers", ["perish", "carry", "backlog"])
def test_python_and_compiled_stepping_agree(leftovers):
    class Stepped(nv.StochasticGradient):
        def order(self, on_hand=0):
            return super().order(on_hand)

    # With a backlog a compiled policy sees all demand, which observe would cut to its feedback.
    feedback = "demand" if leftovers == "backlog" else "stockout"
    table = without_weekdays(TABLE, 2, 6)
    python, compiled = (
        orders(kind(COSTS, max_order=60, feedback=feedback), table, leftovers=leftovers)
        for kind in (Stepped, nv.StochasticGradient)
    )
    assert python == compiled


def test_templates_need_no_warmup():
    assert orders(Recorder(2), daily(demand=[0, 0, 1]), warmup=0) == [2, 2, 2]


SHARED = Recorder()


@pytest.mark.parametrize(
    ("policies", "error", "message"),
    [
        ({}, ValueError, "must not be empty"),
        ("Best", ValueError, "no policy is called 'Best'; choose from Adaptive"),
        ("Adaptive:all", ValueError, "feedback in 'Adaptive:all'"),
        (["Adaptive", nv.Adaptive(COSTS)], ValueError, "two policies are called 'Adaptive'"),
        (nv.Adaptive(nv.Costs(1, 9)), ValueError, "differ from the policy's own"),
        (lambda _: nv.Adaptive(nv.Costs(1, 9)), ValueError, "differ from the policy's own"),
        (Recorder, TypeError, "each of policies must be"),
        (lambda: Recorder(), TypeError, "function of one argument"),
        (lambda _: 3, TypeError, "must return a policy"),
        (lambda _: SHARED, ValueError, "on item 'b': the function must return a new policy"),
        (Recorder(np.nan), ValueError, r"'Recorder' on item 'a': the result of order\(\)"),
    ],
)
def test_bad_policies(policies, error, message):
    with pytest.raises(error, match=message):
        orders(policies)


def test_a_whole_unit_template_refuses_fractions_by_name():
    with pytest.raises(ValueError, match=r"'KaplanMeier' on item 'rye'.*1\.5"):
        orders(nv.KaplanMeier(COSTS, initial=1), daily(demand=[1.5] * 20))
