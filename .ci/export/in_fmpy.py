"""Validates, compiles and runs units in FMPy. Each has a sample time of 0.1, and comes without a binary.

The last is a double integrator in single precision with a fixed disturbance.
"""

import contextlib
import ctypes
import io
import subprocess
import sys
from collections.abc import Callable
from typing import Any

import fmpy
import numpy as np
from fmpy.fmi2 import FMU2Slave

SAMPLE = 0.1
SAMPLE_PASSED = 100


def command(*words: str) -> None:
    done = subprocess.run([sys.executable, "-m", "fmpy", *words], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


def check_defaults(path: str) -> None:
    command("validate", path)
    command("compile", path)
    short = fmpy.simulate_fmu(path)
    # No plant answers the inputs, which an observer notices after a few steps.
    assert short["guaranteed"][1] and len(short) == 11, short
    # Here FMPy doubles the step until a thousand of them reach the end.
    long = fmpy.simulate_fmu(path, stop_time=300)
    assert not long["guaranteed"].any() and long["reason"][-1] == SAMPLE_PASSED, long
    fine = fmpy.simulate_fmu(path, stop_time=300, output_interval=SAMPLE)
    assert np.array_equal(long["u[1]"][:700], fine["u[1]"][:2800:4]), "a long step takes each of its samples"


class Instance:
    def __init__(self, path: str, logging: bool = False, guid: str | None = None) -> None:
        description = fmpy.read_model_description(path)
        self.variables = {each.name: each.valueReference for each in description.modelVariables}
        self.unit = FMU2Slave(
            guid=guid or description.guid, unzipDirectory=fmpy.extract(path), modelIdentifier="ctl"
        )
        self.unit.instantiate(loggingOn=logging)
        self.unit.enterInitializationMode()
        self.unit.exitInitializationMode()

    def step(self, state: Any, time: float, seconds: float) -> tuple[float, bool]:
        self.unit.setReal([self.variables["x[1]"], self.variables["x[2]"]], list(state))
        self.unit.doStep(time, seconds)
        guaranteed = self.unit.getBoolean([self.variables["guaranteed"]])[0]
        return self.unit.getReal([self.variables["u[1]"]])[0], bool(guaranteed)


def closed_loop(path: str, clock: Callable[[float], float]) -> list[float]:
    """Returns the inputs of a run in which the master takes two steps in each sample."""
    instance = Instance(path)
    assert "lower[1]" not in instance.variables
    state = np.array([-5, -1.5])
    inputs = []
    for k, disturbance in enumerate(np.random.default_rng(1).choice([-0.1, 0.1], (200, 2))):
        start, middle, end = (clock((k + part) * SAMPLE) for part in (0, 0.5, 1))
        u, guaranteed = instance.step(state, start, middle - start)
        assert guaranteed and instance.step([9, 9], middle, end - middle) == (u, True), k
        state = np.array([[1, 1], [0, 1]]) @ state + np.array([0.5, 1]) * u + disturbance
        assert abs(state[0]) <= 10 and abs(state[1]) <= 2 and abs(u) <= 1, k
        inputs.append(u)
    return inputs


def logged(action: Callable[[], object]) -> str:
    """Returns what the unit logs during an action, which may fail."""
    with contextlib.redirect_stdout(io.StringIO()) as text, contextlib.suppress(Exception):
        action()
    return text.getvalue()


def check_logging(path: str) -> None:
    assert "GUID" in logged(lambda: Instance(path, guid="{0}"))
    assert "too large" in logged(lambda: Instance(path, logging=True).step([1e13, 0], 0, SAMPLE))
    assert "passes a sample" in logged(lambda: Instance(path, logging=True).step([0, 0], 0, 0.25))
    quiet = Instance(path)
    assert logged(lambda: quiet.step([1e13, 0], 0, SAMPLE)) == ""
    quiet.unit.setDebugLogging(True, ["logStatusError"])
    assert logged(lambda: quiet.step([0, 0], 0, 0.25)) == ""
    assert "too large" in logged(lambda: quiet.step([1e13, 0], 0.25, SAMPLE))


def main() -> None:
    for path in sys.argv[1:]:
        check_defaults(path)
    path = sys.argv[-1]
    inputs = closed_loop(path, lambda time: time)
    assert closed_loop(path, lambda time: ctypes.c_float(time).value) == inputs
    assert closed_loop(path, lambda time: 1.7e9 + time) == inputs
    check_logging(path)
    print(f"FMPy {fmpy.__version__} validated, compiled and ran {len(sys.argv) - 1} FMUs.")


if __name__ == "__main__":
    main()
