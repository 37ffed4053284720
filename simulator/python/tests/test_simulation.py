import html
import json
import pickle
from pathlib import Path
from typing import Any

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import tubempc

Keys = dict[str, Any]
A, B = np.array([[1, 1], [0, 1]]), np.array([[0.5], [1]])


def drawn(page: str, chart: int, series: str) -> Any:
    data, _ = json.JSONDecoder().raw_decode(page.split('application/json">')[1])
    return data["plants"][0]["charts"][chart]["series"][series]


def test_arrays_and_report_show_the_failed_run_of_a_random_plant(problem: Keys) -> None:
    random = np.random.default_rng(1)
    calls: list[Any] = []

    def plant(x: Any, u: Any) -> Any:
        gust = [0, 5] if len(calls) == 70 else random.uniform(-0.1, 0.1, 2)
        calls.append((x, u, A @ x + B @ u + gust))
        return calls[-1][2]

    result = tubempc.simulate(problem, plant=plant, runs=4)
    assert (result.run, result.keptGuarantee, result.firstViolation.step) == (2, False, 11)
    assert "(0, 5)" in result.firstTubeExit.reason
    states, inputs, next_states = map(np.array, zip(*calls[60:90]))
    assert_array_equal(result.states, [states[0], *next_states])
    assert_array_equal(result.inputs, inputs)
    assert_array_equal(drawn(result.report, 1, "run"), result.states[:, 1])
    assert len(calls) == 4 * 30
    assert html.unescape(result._repr_html_().split('srcdoc="')[1].split('"')[0]) == result.report
    assert_array_equal(pickle.loads(pickle.dumps(result)).states, result.states)


def test_the_model_is_the_plant_by_default(problem: Keys) -> None:
    result = tubempc.simulate(problem, steps=50, sampling="vertex")
    assert result.states.shape == (51, 2) and np.isnan(result.wanted).all()
    assert_allclose(abs(result.states[1:] - result.states[:-1] @ A.T - result.inputs @ B.T), 0.1)
    with pytest.raises(ValueError, match="^simulation.steps: "):
        tubempc.simulate(problem, steps=0)
    with pytest.raises(tubempc.NoSolution, match="x1 <= 10"):
        tubempc.simulate(problem, initialState=[50, 0])


def test_a_pilot_may_be_another_controller(problem: Keys, examples: Path) -> None:
    reckless = tubempc.design(problem, constraints={}, tracking={"C": [1, 0], "weight": 1}).controller()
    reckless.update(reference=[20])
    result = tubempc.simulate(examples / "joystick.yaml", pilot=lambda x: reckless.step(x).u)
    assert result.keptGuarantee and 9.5 < result.states[-1, 0] <= 10
    assert result.filteredSteps == np.sum(result.wanted != result.inputs) > 0
    assert_array_equal(drawn(result.report, 2, "wanted"), result.wanted[:, 0])


def test_a_failing_plant_ends_only_its_simulation(problem: Keys) -> None:
    design = tubempc.design(problem)
    with pytest.raises(ZeroDivisionError):
        tubempc.simulate(design, plant=lambda x, u: 1 / 0)
    answer: Any
    for answer in None, [1, 2, 3], [0, np.nan]:
        with pytest.raises(ValueError, match="^plant: "):
            tubempc.simulate(design, plant=lambda x, u: answer)
    assert tubempc.simulate(design).keptGuarantee


def test_a_network_has_arrays_for_each_subsystem(examples: Path) -> None:
    design = tubempc.design(examples / "carts.yaml")
    result = tubempc.simulate(design, steps=5, runs=1, events=[])
    assert list(result.subsystems) == [each.name for each in design.subsystems]
    assert {each.states.shape for each in result.subsystems.values()} == {(6, 2)}
