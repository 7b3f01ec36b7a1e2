"""Time this nvcore beside another build of it, such as an earlier release, in one run.

    pip install --no-deps --target /tmp/earlier "git+file://$PWD@COMMIT"
    python bench/against_build.py /tmp/earlier

Each build has a process of its own, and they take turns on each piece of work.
"""

import argparse
import multiprocessing
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import cache


@cache
def works():
    """Return a (function, units) by name. The imports wait until a worker knows its build."""
    import nvcore as nv
    from measure import workloads as w
    from peers import batch, bayes, warehouse

    found = {}
    for name, policy in w.every_policy().items():
        horizon = min(w.usual_horizon(policy), 10_000)
        found[f"`simulate`, {name}"] = w.simulation(policy, 32, horizon)
    for name, policy in w.constant_time().items():
        found[f"`simulate` with carry-over, {name}"] = (
            lambda p=policy: nv.simulate(p, w.PMF, 10_000, 32, leftovers="carry", threads=1),
            320_000,
        )
    for name, policy in (
        w.constant_time("sales") | {"ExpWeights": w.weighted(nv.ExpWeights)}
    ).items():
        found[f"`p.observe(p.order())`, {name}"] = w.selling_out(policy, 50_000)
    found["one ExpWeights, 1,000 levels"] = w.selling_out(w.weighted(nv.ExpWeights, 1000), 3000)
    demands = batch.demand(20)
    shops = {name: batch.policies(name) for name in batch.POLICIES}
    shops["Adaptive"] = [nv.Adaptive(w.COSTS, initial=20, season=7)] * batch.ITEMS
    for name, members in shops.items():
        shop = nv.Batch(members)
        found[f"`Batch`, {name}"] = (lambda shop=shop: batch.play(shop, demands), demands.size)
    found["`bayes_values`"] = (lambda: bayes.with_nvcore(bayes.grid()), 1)
    for name, workload in {"default": warehouse.LARGE, "steep": warehouse.STEEP}.items():
        policy, demand = workload.policy(), workload.demand(40)
        found[f"warehouse, {name} weights"] = (lambda p=policy, d=demand: warehouse.play(p, d), 40)
    return found


def names():
    return list(works())


def seconds(name):
    from measure.timing import quickest

    return quickest(works()[name], rounds=1)[0]


def use_build(folder):
    sys.path.insert(0, folder)


def main():
    from measure.timing import duration

    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", help="where the other build is installed")
    parser.add_argument("--only", default="", help="measure the rows whose names hold this text")
    arguments = parser.parse_args()
    spawn = multiprocessing.get_context("spawn")
    with (
        ProcessPoolExecutor(1, spawn) as ours,
        ProcessPoolExecutor(1, spawn, use_build, (arguments.folder,)) as other,
    ):
        print("| Work | This build | The other | Speed-up |\n|---|---|---|---|")
        for name in ours.submit(names).result():
            if arguments.only not in name:
                continue
            rounds = [
                [pool.submit(seconds, name).result() for pool in (ours, other)] for _ in range(15)
            ]
            new, old = map(min, zip(*rounds, strict=True))
            print(f"| {name} | {duration(new)} | {duration(old)} | {old / new:.2f}× |", flush=True)


if __name__ == "__main__":
    main()
