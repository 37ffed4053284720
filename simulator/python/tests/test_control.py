"""Designs and steps, against python-control and the plant's own equations."""

from pathlib import Path
from typing import Any

import control
import numpy as np
import pytest
import scipy.signal
from numpy.testing import assert_allclose, assert_array_equal

import tubempc

Keys = dict[str, Any]


def test_a_sweep_gives_the_lqr_gain_of_each_weight(problem: Keys) -> None:
    weights = [0.1, 1, 10]
    designs = [tubempc.design(problem, cost={"Q": 1, "R": weight}) for weight in weights]
    for weight, design in zip(weights, designs):
        gain, cost_to_go, _ = control.dlqr(problem["system"]["A"], problem["system"]["B"], np.eye(2), weight)
        assert_allclose(design.gain, -gain, rtol=1e-9)
        assert_allclose(design.terminalCost, cost_to_go, rtol=1e-9)
    assert designs[0].terminal.F.shape == (len(designs[0].terminal.g), 2)


def test_a_plan_follows_the_model_and_outlives_later_steps(problem: Keys) -> None:
    a, b = problem["system"]["A"], problem["system"]["B"]
    controller = tubempc.design(problem).controller()
    step = controller.step(np.array([[-5], [-2]]))
    assert controller.step([9, 2], plan=False).plan is None
    assert (step.status, step.guaranteed, step.reason, step.u.shape) == ("optimal", True, None, (1,))
    assert step.plan is not None and step.plan.inputs.shape == (12, 1)
    assert_allclose(step.plan.states[1:], step.plan.states[:-1] @ a.T + step.plan.inputs @ b.T, atol=1e-12)
    lost = controller.step([50, 0])
    assert (lost.status, lost.guaranteed, lost.plan) == ("recovering", False, None)
    assert "x1 <= 10" in str(lost.reason)


def test_a_safe_input_comes_back_bit_for_bit(examples: Path) -> None:
    controller = tubempc.design(examples / "joystick.yaml").controller()
    for wanted in [*np.random.default_rng(1).uniform(-1, 1, (50, 1)), np.array([5e-324])]:
        step = controller.step([0, 0], wanted=wanted)
        assert step.u.tobytes() == wanted.tobytes() and not step.filtered
    controller.update(wanted=0.5)
    with pytest.raises(ValueError, match="wanted"):
        controller.step([0, 0], wanted=np.nan)
    assert controller.step([0, 0]).u[0] == 0.5
    assert controller.step([0, 1.8]).filtered
    assert_allclose(controller.step([0, 0], wanted=None).u, 0, atol=1e-9)


def test_updates_and_output_feedback_use_the_stream(problem: Keys) -> None:
    sensor = {"C": np.eye(2), "noise": {"lower": [-0.01, -0.01], "upper": [0.01, 0.01]}}
    design = tubempc.design(problem, measurement=sensor, tracking={"C": [1, 0], "weight": 100})
    controller, other = design.controller(), design.controller()
    assert_allclose(controller.update(reference=[3], estimate=[0, 0]).target, [3])
    assert controller.step([0, 0]).u[0] > 0
    with pytest.raises(ValueError, match="no estimate"):
        other.step([0, 0])
    assert controller.update(disturbance={"lower": [-5, -5], "upper": [5, 5]}).outcome == "rejected"


def test_a_state_space_is_a_plant(problem: Keys) -> None:
    matrices = [[0, 1], [-1, -0.2]], [[0], [1]], [[1, 0]], [[0]]
    continuous = control.ss(*matrices, states=["angle", "rate"])
    sampled = control.c2d(continuous, 0.8)
    from_scipy = scipy.signal.StateSpace(*matrices)
    for plant in sampled, from_scipy.to_discrete(0.8), tubempc.system(continuous, sampleTime=0.8):
        design = tubempc.design(problem, system=plant)
        assert_allclose(np.hstack([design.A, design.B]), np.hstack([sampled.A, sampled.B]), atol=1e-12)
    assert "angle <= 10" in [margin.limit for margin in design.margins]
    for plant in continuous, from_scipy:
        with pytest.raises(ValueError, match="sampleTime"):
            tubempc.design(problem, system=plant)
    # An update would take these matrices as discrete.
    with pytest.raises(ValueError, match="continuous"):
        design.controller().update(system=continuous)


@pytest.mark.parametrize("keys, error, message", [
    ({"horizn": 3}, ValueError, "^horizn: is not a known key. Did you mean 'horizon'"),
    ({"cost": {"Q": np.eye(3), "R": 1}}, ValueError, "^cost.Q: "),
    ({"cost": {"Q": 1j * np.eye(2), "R": 1}}, ValueError, "complex"),
    ({"system": None}, ValueError, "^the problem: needs the key 'system'"),
    ({"disturbance": {"lower": [-3, -3], "upper": [3, 3]}}, tubempc.NoSolution, "u1"),
])
def test_a_refusal_has_the_message(problem: Keys, keys: Keys, error: type[Exception], message: str) -> None:
    with pytest.raises(error, match=message):
        tubempc.design(problem | keys)


def test_files_are_found_from_the_present_folder(
    problem: Keys, examples: Path, tmp_path: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    with pytest.raises(ValueError, match="joystick.yaml: horizon: is 0"):
        tubempc.design(examples / "joystick.yaml", Horizon=0)
    folder = tmp_path / "a +%20\tb"
    folder.mkdir()
    monkeypatch.chdir(folder)
    with pytest.raises(ValueError, match="mine.yaml"):
        tubempc.design("mine.yaml")
    Path("mine.yaml").write_bytes((examples / "joystick.yaml").read_bytes())
    assert tubempc.design("mine.yaml").horizon == 4
    Path("A.csv").write_text("position,speed\n1,0.5\n0,1\n")
    with pytest.warns(UserWarning, match="A.csv") as seen:
        design = tubempc.design(problem, system={"A": {"file": Path("A.csv")}, "B": [0.5, 1]})
    assert seen[0].filename == __file__
    assert_array_equal(design.A, [[1, 0.5], [0, 1]])
