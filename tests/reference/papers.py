"""The papers' policies. Each keeps its whole history or works in logarithms, unlike the core."""

import math
from fractions import Fraction

from reference.generator import Generator


def quantile(sample, holding, stockout):
    rank = math.ceil(Fraction(stockout) / (Fraction(holding) + Fraction(stockout)) * len(sample))
    return sorted(sample)[rank - 1]


def empirical_quantile(demand, h, b, k, initial, max_order=math.inf):
    levels, seen = [], []
    for wanted in demand:
        levels.append(min(quantile(seen, h, b), max_order) if seen else initial)
        seen.append(min(wanted, levels[-1] + k))
    return levels


def explore_exploit(demand, h, b, k, initial, aggregate, max_order, exploit, explore, step_up):
    """`exploit(j)` and `explore(j)` are phase lengths, and `step_up(j, n, level)` the n-th rise."""
    levels = []

    def hold(level, periods):
        start = len(levels)
        levels.extend([level] * min(periods, len(demand) - start))
        used = range(0 if aggregate else start, len(levels))
        sample = [min(demand[t], level + k) for t in used if levels[t] >= level]
        return quantile(sample, h, b)

    level, stage = initial, 1
    while len(levels) < len(demand):
        estimate, rises = hold(level, exploit(stage)), 0
        while estimate == level + k and level < max_order and len(levels) < len(demand):
            rises += 1
            level = min(level + max(step_up(stage, rises, level), 1), max_order)
            estimate = hold(level, explore(stage))
        level, stage = min(estimate, max_order), stage + 1
    return levels


def _log_sum(logs):
    top = max(logs)
    return top + math.log(math.fsum(math.exp(value - top) for value in logs))


def exponential_weights(demand, h, b, k, levels, rates, seed):
    """`rates(t)` gives eta, gamma and alpha. Returns the draws and the last chances."""
    generator, size, top = Generator(seed), len(levels), levels[-1]
    logs, losses, drawn = [0.0] * size, [0.0] * size, []

    def chances(t):
        eta, gamma, alpha = rates(t)
        weights = logs if alpha else [-eta * (loss - min(losses)) for loss in losses]
        total = _log_sum(weights)
        return [(1 - gamma) * math.exp(weight - total) + gamma / size for weight in weights]

    for t, wanted in enumerate(demand):
        now, uniform = chances(t), generator.uniform()
        tails = [math.fsum(now[i:]) for i in range(size)]
        level = max(levels[i] for i in range(size) if i == 0 or tails[i] > uniform)
        drawn.append(level)
        if k == math.inf:
            capped = min(wanted, top)
            costs = [h * max(y - capped, 0) + b * max(capped - y, 0) for y in levels]
        else:
            sales = min(wanted, level)
            costs = [
                (h * y - (h + b) * min(y, sales) + top * max(h, b)) / tail if y <= level else 0
                for y, tail in zip(levels, tails, strict=True)
            ]
        eta, _, alpha = rates(t)
        losses = [loss + cost for loss, cost in zip(losses, costs, strict=True)]
        if alpha:
            share = math.log(alpha / size)
            total = _log_sum(logs)
            logs = [
                _log_sum([w - total - eta * c, share]) for w, c in zip(logs, costs, strict=True)
            ]
    return drawn, chances(len(demand))


def stochastic_gradient(demand, h, b, k, initial, max_order, integer, seed):
    generator, position, levels = Generator(seed), initial, []
    for t, wanted in enumerate(demand, 1):
        level = position
        if integer:
            level = math.floor(position) + (generator.uniform() < position % 1)
        levels.append(level)
        rounded_up = level > position
        enough = wanted <= level if k > 0 and not rounded_up else wanted < level
        step = max_order / max(h, b) / math.sqrt(t)
        position = min(max(position - (h if enough else -b) * step, 0), max_order)
    return levels


def up_and_down(demand, h, b, initial, max_order, seed):
    generator, level, levels = Generator(seed), initial, []
    for t, wanted in enumerate(demand, 1):
        levels.append(level)
        step = max_order / max(h, b) / math.sqrt(t)
        if wanted < level:
            move, chance = -1, h * step
        elif wanted > level:
            move, chance = 1, b * step
        else:
            move, chance = (-1 if h > b else 1), abs(h - b) * step / 2
        if generator.uniform() < chance:
            level = min(max(level + move, 0), max_order)
    return levels
