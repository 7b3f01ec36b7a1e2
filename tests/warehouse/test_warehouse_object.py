"""The policy as an object: its periods, its saved state and what it refuses."""

import copy
import itertools
import pickle
import signal
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import nvcore as nv
from helpers.warehouse import PULL, PUSH, SHOPS, demand_for, resealed

DEMAND = demand_for(PUSH, 60)
NAMES = ("Costs", "Retailer", "Warehouse", "WarehouseExpWeights")


def build(chain=PULL, **options):
    return nv.WarehouseExpWeights(chain, **{"levels": [0, 1, 2, 4], "seed": 7} | options)


def ordered(**options):
    policy = build(**options)
    policy.run(DEMAND)
    policy.order()
    return policy


def test_run_equals_a_loop_of_order_and_observe():
    policy, twin = build(), build()
    for wanted, stock in zip(DEMAND, twin.run(DEMAND), strict=True):
        policy.marginals()
        assert_array_equal(policy.order(), stock)
        assert_array_equal(policy.order(), stock)
        policy.observe(np.minimum(stock, wanted).tolist())
    assert policy.to_json() == twin.to_json()
    assert policy.order().dtype == np.int64


def test_skip_passes_time_and_teaches_nothing():
    policy = ordered()
    before = policy.marginals()
    policy.skip()
    assert policy.periods == len(DEMAND) + 1
    assert_array_equal(policy.marginals(), before)
    with pytest.raises(ValueError, match=r"call order\(\) before observe"):
        policy.observe([0, 0, 0])


def test_reset_starts_again():
    policy = ordered()
    policy.reset()
    assert policy.to_json() == build().to_json()
    assert_array_equal(policy.run(DEMAND), build().run(DEMAND))
    policy.reset(seed=8)
    assert policy.seed == 8
    assert_array_equal(policy.run(DEMAND), build(seed=8).run(DEMAND))
    assert not np.array_equal(build(seed=8).run(DEMAND), build().run(DEMAND))


def test_its_settings_are_shown_and_read_only():
    policy = build(levels=range(7, -1, -1), horizon=1e3, gamma=0.5)
    assert (policy.warehouse, policy.horizon, policy.gamma) == (PULL, 1000, 0.5)
    assert policy.levels.tolist() == list(range(8))
    assert (
        eval(repr(policy), {name: getattr(nv, name) for name in NAMES}).to_json()
        == policy.to_json()
    )
    for name in ("warehouse", "levels", "horizon", "eta", "gamma", "seed", "periods"):
        with pytest.raises(AttributeError):
            setattr(policy, name, 1)
    with pytest.raises(AttributeError):
        PULL.supply = 9


COPIES = {
    "json": lambda policy: nv.from_json(policy.to_json()),
    "pickle": lambda policy: pickle.loads(pickle.dumps(policy)),
    "deepcopy": copy.deepcopy,
    "copy": copy.copy,
}


@pytest.mark.parametrize("eta", [None, 50])
@pytest.mark.parametrize("how", COPIES)
def test_a_copy_made_between_order_and_observe_carries_on_alike(how, eta):
    policy = ordered(eta=eta, seed=2**64 - 1)
    twin = COPIES[how](policy)
    assert twin.warehouse == PULL
    sales = np.minimum(policy.order(), 1)
    for each in (policy, twin):
        each.observe(sales)
    assert_array_equal(twin.run(DEMAND), policy.run(DEMAND))
    assert twin.to_json() == policy.to_json()


class Tagged(nv.WarehouseExpWeights):
    pass


def test_pickles_keep_subclasses_and_name_no_private_module():
    policy = Tagged(PUSH, levels=range(3))
    policy.tag = "north"
    twin = pickle.loads(pickle.dumps(policy))
    assert (type(twin), twin.tag) == (Tagged, "north")
    assert b"nvcore._" not in pickle.dumps([build(), PUSH])
    assert pickle.loads(pickle.dumps(PUSH)) == PUSH


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        (["held"], [4, 4, 0], "held must be within the supply"),
        (["held"], [3, 0, 0], "held must be made of"),
        (["held"], [0, 0], "held must be a list of 3"),
        (["held"], [0, 0, -1], r"held\[2\]"),
        (["periods"], 3, "state.updates"),
        (["state", "losses"], [0] * 11, "state.losses must be a list of 12"),
        (["state", "losses"], [1] * 12, "state.losses must be 0 at"),
        (["state", "losses"], ["nan"] * 12, r"state.losses\[0\]"),
        (["state", "generator"], ["0"] * 4, "state.generator"),
        (["config", "levels"], [1, 2, 3, 4], "levels must include 0"),
        (["config", "gamma"], 2, "gamma"),
        (["warehouse", "retailers"], [], "retailers"),
        (["warehouse", "mode"], "drag", "mode"),
        (["warehouse"], None, "warehouse must be an object"),
    ],
)
def test_inconsistent_state_is_refused(path, value, message):
    def edit(saved):
        (saved if len(path) == 1 else saved[path[0]])[path[-1]] = value

    with pytest.raises(ValueError, match=f"cannot restore.*{message}"):
        nv.from_json(resealed(ordered(), edit))


def test_edited_and_oversized_state_is_refused():
    def enlarge(saved):
        saved["warehouse"]["supply"] = saved["config"]["levels"][-1] = 10**14

    with pytest.raises(ValueError, match="retailers x supply"):
        nv.from_json(resealed(ordered(), enlarge))
    with pytest.raises(ValueError, match="checksum"):
        nv.from_json(ordered().to_json().replace('"supply":7', '"supply":8'))


def chain_of(count, supply):
    return nv.Warehouse(SHOPS[:1] * count, supply)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: build(levels=[1, 2]), "levels must include 0"),
        (lambda: build(levels=[0]), "levels must include one above 0"),
        (lambda: build(levels=[0, 8, 9]), r"supply must be at least.*\(8\), got 7"),
        (lambda: build(levels=[0, 1.5]), r"levels\[1\] must be a whole"),
        (lambda: build(levels=[0, 1, 1]), "levels must be distinct"),
        (lambda: build(levels=5), "levels must be a list"),
        (lambda: build(levels=range(10**12)), "levels must have at most"),
        (lambda: build(horizon=0), "horizon"),
        (lambda: build(eta=np.inf), "eta"),
        (lambda: build(gamma=-0.1), "gamma"),
        (lambda: build(seed=-1), "seed"),
        (lambda: build(SHOPS), "warehouse must be"),
        (lambda: build(chain_of(2000, 1), levels=range(6000)), "retailers x levels must"),
        (lambda: build(chain_of(3, 10**9), levels=[0, 1, 10**9]), "retailers x supply"),
        (lambda: build(chain_of(1, 10**7), levels=[0, 1, 10**7]), "^supply must be at most"),
        (lambda: build(chain_of(100, 10**5), levels=range(1000)), "retailers x levels x supply"),
        (lambda: nv.Retailer((1, 2)), "costs"),
        (lambda: nv.Retailer(nv.Costs(1, 2), fixed_cost=-1), "fixed_cost"),
        (lambda: nv.Warehouse([], 5), "retailers"),
        (lambda: nv.Warehouse(SHOPS[0], 5), "retailers must be a list"),
        (lambda: nv.Warehouse([nv.Costs(1, 2)], 5), r"retailers\[0\]"),
        (lambda: nv.Warehouse(itertools.repeat(SHOPS[0]), 5), "retailers must number"),
        (lambda: nv.Warehouse(SHOPS, 0), "supply"),
        (lambda: nv.Warehouse(SHOPS, 2.5), "supply"),
        (lambda: nv.Warehouse(SHOPS, 5, holding=np.nan), "holding"),
        (lambda: nv.Warehouse(SHOPS, 5, mode="drag"), "mode.*drag"),
        (lambda: PUSH.cost([4, 4, 0], [1, 1, 1]), "allocation must be at most the supply"),
        (lambda: PUSH.cost(np.zeros((2, 3)), DEMAND), "allocation must have the periods"),
        (lambda: nv.best_allocation(PUSH, DEMAND.T, range(3)), "demand must have a column"),
        (lambda: nv.best_allocation(PUSH, DEMAND[:0], range(3)), "demand must not be empty"),
        (lambda: nv.best_allocation(PUSH, [[1, np.nan, 1]], range(3)), r"demand\[0\]\[1\]"),
        (lambda: nv.best_allocation(PUSH, [[1e308] * 3], range(3)), "demand is so large"),
        (lambda: nv.best_allocation(PUSH, DEMAND, [1, 2]), "levels must include 0"),
    ],
)
def test_bad_arguments_are_refused_by_name(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()


@pytest.mark.parametrize(
    ("method", "argument", "message"),
    [
        ("observe", [0, 0], r"sales must have an entry per retailer \(3\)"),
        ("observe", 0, "sales must be a 1-D"),
        ("observe", [0, 0, 5], r"sales\[2\] must be at most the stock"),
        ("observe", [0, 0, 0.5], r"sales\[2\] must be a whole"),
        ("observe", [0, np.nan, 0], r"sales\[1\]"),
        ("observe", ["0"] * 3, "sales must be an array of numbers"),
        ("run", [[1, 1]], "demand must have a column per retailer"),
        ("run", [[1, 1, 1], [1, 1, -1]], r"demand\[1\]\[2\]"),
    ],
)
def test_a_refused_call_changes_nothing(method, argument, message):
    policy = ordered()
    with pytest.raises((ValueError, TypeError), match=message):
        getattr(policy, method)(argument)
    assert policy.to_json() == ordered().to_json()


def test_an_interrupted_run_changes_nothing():
    policy = build(chain_of(50, 3000), levels=range(100))
    demand, before = np.ones((20_000, 50)), policy.to_json()

    def interrupt_the_run(*_):
        try:
            policy.to_json()
        except RuntimeError:  # it is busy
            signal.setitimer(signal.ITIMER_VIRTUAL, 0)
            raise KeyboardInterrupt from None

    previous = signal.signal(signal.SIGVTALRM, interrupt_the_run)
    try:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0.01, 0.01)
        with pytest.raises(KeyboardInterrupt):
            policy.run(demand)
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, previous)
    assert policy.to_json() == before


def test_a_second_thread_gets_an_error_rather_than_a_race():
    policy, twin = (build(chain_of(50, 600), levels=range(31)) for _ in range(2))
    demand, errors = np.ones((500, 50)), set()
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(policy.run, demand)
        while not running.done():
            try:
                policy.to_json()
            except RuntimeError as error:
                errors.add(str(error))
    assert ["another thread" in error for error in errors] == [True]
    assert_array_equal(running.result(), twin.run(demand))
