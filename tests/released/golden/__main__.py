import json

from released.golden import FILE, trajectories

lines = [
    f"{json.dumps(name)}: {json.dumps([round(order, 6) for order in orders])}"
    for name, orders in trajectories().items()
]
FILE.write_text("{\n" + ",\n".join(lines) + "\n}\n")
