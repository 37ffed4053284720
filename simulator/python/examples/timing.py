"""Prints the time of a sweep of 50 designs, and of a step. Run `python timing.py`."""

import time

import numpy as np

import tubempc

A, B = np.array([[1, 1], [0, 1]]), np.array([[0.5], [1]])
PROBLEM = {
    "system": {"A": A, "B": B},
    "constraints": {"state": {"lower": [-10, -2], "upper": [10, 2]}, "input": {"lower": -1, "upper": 1}},
    "disturbance": {"lower": [-0.1, -0.1], "upper": [0.1, 0.1]},
    "horizon": 12,
}


def seconds_for_sweep() -> float:
    start = time.perf_counter()
    for weight in np.logspace(-2, 1, 50):
        tubempc.design(PROBLEM, cost={"Q": 1, "R": weight}).controller().step([-5, -2])
    return time.perf_counter() - start


def microseconds_for_steps(count: int) -> list[float]:
    """Times each step of a closed loop, with its plan."""
    controller = tubempc.design(PROBLEM, cost={"Q": 1, "R": 1}).controller()
    x = np.array([-5.0, -2.0])
    times = []
    for w in np.random.default_rng(1).uniform(-0.1, 0.1, (count, 2)):
        start = time.perf_counter()
        step = controller.step(x)
        times.append(1e6 * (time.perf_counter() - start))
        x = A @ x + B @ step.u + w
    return times


if __name__ == "__main__":
    print(f"50 designs, with the start of Java: {seconds_for_sweep():.2f} s")
    steps = microseconds_for_steps(40_000)
    print(f"A step: median {np.median(steps[:1000]):.0f} us in the first 1,000,"
          f" and {np.median(steps[20_000:]):.0f} us after 20,000")
