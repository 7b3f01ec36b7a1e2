"""Write samples for the public classes that have none. It never changes an existing file.

Run it from tests/ as `python -m released.saved_samples.add_missing [CLASS ...]`.
"""

import json
import pickle
import sys

from released.saved_samples import FOLDER, behaviour, new_samples, public_classes, sampled_classes


def add_missing(class_names, folder=FOLDER):
    for class_name in sorted(set(class_names) - sampled_classes(folder)):
        for name, value in new_samples(class_name).items():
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
