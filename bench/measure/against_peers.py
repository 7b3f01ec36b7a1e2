"""Each speed target: nvcore beside a peer on the same work."""

import numpy as np

import nvcore as nv
from measure.timing import Row, duration, faster, quickest, within
from measure.workloads import (
    COSTS,
    HORIZON,
    PMF,
    constant_time,
    demand,
    selling_out,
    simulation,
    step,
    weighted,
)
from nvcore import _core
from peers import batch, bayes, libraries, warehouse
from peers.weights import EmptyPolicy, NumpyWeights, numba_regret, numba_run


def rows():
    for section in (_calls, _simulation, _one_policy, _libraries, _batch, _recursions, _large_jobs):
        yield from section()


def _calls():
    for name, policy in constant_time("sales").items():
        ours, empty = quickest(
            selling_out(policy, 50_000), selling_out(EmptyPolicy(), 50_000), rounds=25
        )
        yield within(f"`p.observe(p.order())`, {name}", ours, "empty Python class", empty, 1.5)
    ours, numpy, river = quickest(
        selling_out(weighted(nv.ExpWeights, horizon=10**6), 20_000),
        selling_out(NumpyWeights(weighted(nv.ExpWeights, horizon=10**6)), 300),
        selling_out(libraries.RiverExp3(31, COSTS), 300),
        rounds=25,
    )
    yield faster("`p.observe(p.order())`, ExpWeights", ours, "NumPy", numpy, 70)
    yield faster("the same", ours, "River's Exp3", river, 100)


def _simulation():
    goals = {"avx512": 10, "avx2": 5, "portable": None}
    targets = _core.vector_targets()[::-1]
    for kind in (nv.ExpWeights, nv.FixedShare):
        policy = weighted(kind)
        numba, *ours = quickest(
            (lambda policy=policy: numba_regret(policy, PMF.probabilities, HORIZON, 1), HORIZON),
            *(simulation(policy, 8, target=target) for target in targets),
            rounds=15,
        )
        for target, each in zip(targets, ours, strict=True):
            work = f"`simulate`, {kind.__name__}, {target}"
            yield faster(work, each, "Numba", numba, goals[target])
    generator, numbers = np.random.default_rng(0), np.empty(100_000)
    for name, policy in constant_time().items():
        ours, uniform = quickest(
            simulation(policy, 32), (lambda: generator.random(out=numbers), len(numbers)), rounds=15
        )
        yield within(f"`simulate`, {name}", ours, "one NumPy uniform", uniform, 2)
    policy = weighted(nv.ExpWeights)
    two, one = quickest(simulation(policy, 64, threads=2), simulation(policy, 64), rounds=20)
    yield faster("`simulate`, ExpWeights, two threads", two, "one thread", one, 1.8)


def _one_policy():
    for levels in (1000, 10_000):
        policy, demands = weighted(nv.ExpWeights, levels), demand(10**7 // levels, levels)

        def from_python(policy=policy, demands=demands):
            policy.reset()
            step(policy, demands.tolist())

        ours, numba = quickest(
            (from_python, len(demands)),
            (lambda policy=policy, demands=demands: numba_run(policy, demands), len(demands)),
        )
        yield faster(f"one ExpWeights, {levels:,} levels", ours, "Numba", numba, 4)


def _libraries():
    demands = demand(200).tolist()
    policy = nv.KaplanMeier(COSTS, initial=20)
    assert policy.run(demands).tolist() == libraries.lifelines_orders(demands, COSTS, 20)
    ours, theirs = quickest(
        (lambda: (policy.reset(), step(policy, demands)), 200),
        (lambda: libraries.lifelines_orders(demands, COSTS, 20), 200),
        rounds=3,
    )
    yield faster("KaplanMeier from Python, 200 periods", ours, "lifelines, refitted", theirs)

    longer = demand(2000).tolist()

    def backlog():
        fixed = nv.BaseStock(COSTS, level=16)
        return nv.simulate(fixed, longer, replications=1, leftovers="backlog").cost[-1]

    assert backlog() == libraries.stockpyl_cost(longer, COSTS, 16)
    ours, theirs = quickest(
        (backlog, 2000), (lambda: libraries.stockpyl_cost(longer, COSTS, 16), 2000), rounds=3
    )
    yield faster("`simulate`, one path of 2,000 periods", ours, "stockpyl", theirs)


def _batch():
    demands = batch.demand(1000)
    for name in batch.POLICIES:
        members = batch.policies(name)
        orders, ours = batch.play(nv.Batch(members), demands)
        loop_orders, loop = batch.play(batch.Loop(members), demands)
        assert orders.tolist() == loop_orders.tolist()
        row = faster(f"`Batch` of 10,000, {name}", np.mean(ours), "loop", np.mean(loop), 5)
        yield row._replace(target=row.target + _under(np.mean(ours), 15e-9))


def _recursions():
    grid = bayes.grid()
    ours, scipy = quickest(
        (lambda: bayes.with_nvcore(grid), 1), (lambda: bayes.with_scipy(grid), 1), rounds=3
    )
    yield faster("`bayes_values`, 160 settings", ours, "SciPy", scipy, 10)
    for name, workload, peer, goal in (
        ("50 × 31 × 600", warehouse.LARGE, warehouse.Convolution, 8),
        ("50 × 31 × 600, steep weights", warehouse.STEEP, warehouse.Logarithms, 8),
        ("5 × 11 × 25", warehouse.SMALL, warehouse.Enumeration, None),
    ):
        ours, numpy = quickest(
            _warehouse_periods(workload.policy(), workload),
            _warehouse_periods(peer(workload.policy()), workload),
        )
        row = faster(f"warehouse, {name}", ours, f"NumPy {peer.__name__.lower()}", numpy, goal)
        yield row._replace(target=row.target + _under(ours, 1e-3)) if goal else row
    for size, workloads in warehouse.GROWTH.items():
        times = quickest(*(_warehouse_periods(each.policy(), each) for each in workloads), rounds=3)
        sizes = ", ".join(str(getattr(each, size)) for each in workloads)
        yield Row(f"warehouse, {size} of {sizes}", ", ".join(map(duration, times)))


def _warehouse_periods(policy, workload):
    demands = workload.demand(120)
    warehouse.play(policy, demands[:100])
    return lambda: warehouse.play(policy, demands[100:]), 20


def _large_jobs():
    pmfs = nv.random_pmfs(1000)
    for policy in (
        nv.EmpiricalQuantile(COSTS),
        nv.StochasticGradient(COSTS, max_order=20, feedback="stockout"),
    ):
        (seconds,) = quickest(
            (lambda p=policy: nv.simulate_many(p, pmfs, leftovers="carry", progress=False), 1),
            rounds=1,
        )
        work = f"`simulate_many`, {type(policy).__name__}, 10⁹ periods with carry-over, all cores"
        yield Row(work, duration(seconds))


def _under(seconds, limit):
    return f"; under {duration(limit)}" + ("" if seconds < limit else ", missed")
