"""A quadruple tank with noisy level sensors, which stands in for a real plant.

    python3 tanks.py OUT.csv                    logs an hour in which the pumps are moved at random
    python3 tanks.py OUT.csv TUBEMPC PROBLEM    goes on from there for an hour under that controller

The equations and the numbers of the plant are those of K. H. Johansson, "The quadruple-tank process"
(2000), at its minimum-phase setting. The leaks' wander and the noise are ours.
"""

import json
import math
import pathlib
import random
import re
import subprocess
import sys
from typing import Any

AREA = [28.0, 32.0, 28.0, 32.0]  # cm^2
OUTLET = [0.071, 0.057, 0.071, 0.057]  # cm^2
GRAVITY = 981.0  # cm/s^2
SAMPLE_TIME = 5  # s
STEPS = 720
LOWER, UPPER = 11.0, 14.0  # cm
REFERENCES = [[12.5, 12.5], [16.0, 16.0], [9.0, 9.0], [13.0, 12.0]]


class Tanks:
    """Each pump feeds one lower tank, and the upper tank that drains into the other."""

    def __init__(self) -> None:
        self.levels = [12.4, 12.7, 1.8, 1.4]
        self.random = random.Random(1)

    def measure(self) -> list[float]:
        return [round(level + self.random.uniform(-0.05, 0.05), 2) for level in self.levels[:2]]

    def move(self, volts: list[float]) -> None:
        first, second = 3.33 * volts[0], 3.35 * volts[1]
        leaks = [self.random.uniform(-0.05, 0.05) for _ in AREA]
        for _ in range(10 * SAMPLE_TIME):
            out = [outlet * math.sqrt(2 * GRAVITY * level) for outlet, level in zip(OUTLET, self.levels)]
            inflow = [0.7 * first + out[2], 0.6 * second + out[3], 0.4 * second, 0.3 * first]
            self.levels = [max(0.0, self.levels[i] + 0.1 * (inflow[i] - out[i] - leaks[i]) / AREA[i])
                           for i in range(4)]


def experiment(tanks: Tanks) -> list[list[float]]:
    """Returns a row of pump voltages and levels for each step. The pumps end at their usual 3 V."""
    rows = []
    volts = [3.0, 3.0]
    for step in range(STEPS):
        if step > 0:
            tanks.move(volts)
        if step % 15 == 0:
            resting = step >= STEPS - 60
            volts = [3.0 if resting else round(2.4 + 1.2 * tanks.random.random(), 2) for _ in volts]
        rows.append(volts + tanks.measure())
    return rows


def control(tanks: Tanks, launcher: str, problem: str) -> list[list[float]]:
    """Returns such rows of the closed loop."""
    start = re.search(r"initialState: (.*)", pathlib.Path(problem).read_text(encoding="utf-8"))
    assert start, "the file has no initialState"
    rows = []
    guaranteed = 0
    with subprocess.Popen([launcher, "control", problem], stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                          text=True) as controller:

        def ask(**message: object) -> Any:
            assert controller.stdin and controller.stdout
            print(json.dumps(message), file=controller.stdin, flush=True)
            reply = json.loads(controller.stdout.readline())
            assert "error" not in reply and reply.get("outcome") != "rejected", reply
            return reply

        ask(estimate=json.loads(start[1]))
        ask(constraints={"output": {"lower": [LOWER, LOWER], "upper": [UPPER, UPPER]}})
        for step in range(STEPS):
            levels = tanks.measure()
            reply = ask(reference=REFERENCES[step * len(REFERENCES) // STEPS], y=levels)
            guaranteed += reply["guaranteed"]
            rows.append(reply["u"] + levels)
            tanks.move(reply["u"])
    readings = [level for row in rows for level in row[2:]]
    print(f"{guaranteed} of {STEPS} steps were guaranteed.")
    print(f"{sum(not LOWER <= level <= UPPER for level in readings)} readings were beyond a limit.")
    print(f"The levels went from {min(readings):.1f} to {max(readings):.1f} cm.")
    return rows


def main() -> None:
    tanks = Tanks()
    rows = experiment(tanks)
    if len(sys.argv) > 2:
        rows = control(tanks, sys.argv[2], sys.argv[3])
    lines = [",".join(map(str, [SAMPLE_TIME * step, *row])) for step, row in enumerate(rows)]
    headings = "Time (s),Pump 1 (V),Pump 2 (V),Level 1 (cm),Level 2 (cm)"
    pathlib.Path(sys.argv[1]).write_text("\n".join([headings, *lines, ""]), encoding="utf-8")


if __name__ == "__main__":
    main()
