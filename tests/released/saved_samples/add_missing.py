"""Write the samples that the current format lacks. It never changes an existing file.

Run it from tests/ as `python -m released.saved_samples.add_missing [CLASS ...]`.
"""

import json
import pickle
import sys

from released.saved_samples import CURRENT, behaviour, new_samples, public_classes


def add_missing(class_names, folder=CURRENT):
    folder.mkdir(exist_ok=True)
    for class_name in sorted(class_names):
        for name, value in new_samples(class_name).items():
            if (folder / f"{name}.pickle").exists():
                continue
            files = {"pickle": pickle.dumps(value, protocol=4)}
            if hasattr(value, "to_json"):
                files["json"] = value.to_json().encode() + b"\n"
            files["expected.json"] = json.dumps(behaviour(value)).encode() + b"\n"
            for suffix, content in files.items():
                with (folder / f"{name}.{suffix}").open("xb") as file:
                    file.write(content)
            print(f"Added {name}")


if __name__ == "__main__":
    add_missing(sys.argv[1:] or public_classes())
