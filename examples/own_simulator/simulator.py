"""A stand-in for your simulator: a ball thrown through air.

    python simulator.py inputs.json

It prints its outputs as JSON. It crashes in one corner of the inputs, as real ones do.
"""

import json
import math
import sys
from pathlib import Path

STEP = 1e-4  # seconds


def throw(speed: float, angle: float, drag: float, gravity: float) -> dict[str, float]:
    if drag * speed**2 > 18:
        sys.exit("The solver diverged.")
    velocity = speed * complex(math.cos(math.radians(angle)), math.sin(math.radians(angle)))
    position, height = 0j, 0.0
    while position.imag >= 0:
        velocity -= STEP * (drag * abs(velocity) * velocity + 1j * gravity)
        position += STEP * velocity
        height = max(height, position.imag)
    return {"distance": position.real, "height": height}


if __name__ == "__main__":
    print(json.dumps(throw(**json.loads(Path(sys.argv[1]).read_text(encoding="utf-8")))))
