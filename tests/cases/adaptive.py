import nvcore as nv
from cases import COSTS, Case
from cases.papers import FEEDBACKS, fixed


def adaptive(name, fractional=False, **options):
    return Case(
        name, lambda seed: nv.Adaptive(COSTS, **options), whole=False, fractional_demand=fractional
    )


def under(feedback):
    yield fixed(f"kaplan-meier-{feedback}", nv.KaplanMeier, initial=8, feedback=feedback)
    yield adaptive(f"adaptive-{feedback}", initial=20, feedback=feedback)
    yield adaptive(f"adaptive-real-{feedback}", True, season=7, lot=None, feedback=feedback)


CASES = [
    *(case for feedback in FEEDBACKS for case in under(feedback)),
    adaptive("adaptive-packs", season=3, lot=6),
    adaptive("adaptive-fractional-packs", True, lot=0.5),
]
