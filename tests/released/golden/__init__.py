"""Today's orders of the policies that a release may improve, so that no change goes unnoticed.

After a change that is meant, run `python -m released.golden` from tests/ and read the diff.
"""

from pathlib import Path

from cases import all_cases, step
from released.saved_samples import DEMAND, class_of, opened, sample_files

FILE = Path(__file__).parent / "orders.json"
IMPROVABLE = {"Adaptive"}


def trajectories():
    """Return, by name, the orders of each new policy and each version-1 sample of those classes."""
    policies = {case.name: case.build(1) for case in all_cases()}
    policies = {name: new for name, new in policies.items() if type(new).__name__ in IMPROVABLE}
    for path in sample_files():
        if class_of(path) in IMPROVABLE and path.parent.name == "v1":
            policies[path.stem] = opened(path)
    return {name: step(policy, DEMAND) for name, policy in sorted(policies.items())}
