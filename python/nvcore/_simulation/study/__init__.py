"""One policy against many distributions, as in the study of Katehakis, Yang and Zhou."""

from nvcore._simulation.study.result import Study
from nvcore._simulation.study.risk import cvar
from nvcore._simulation.study.run import simulate_many
from nvcore._simulation.study.simplex import random_pmfs, separation

__all__ = ["Study", "cvar", "random_pmfs", "separation", "simulate_many"]
