from pathlib import Path
from typing import Any

import numpy as np
import pandas
import pytest
from numpy.testing import assert_allclose

import tubempc

Keys = dict[str, Any]
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.fixture
def log() -> Keys:
    """x+ = 0.8 x + 0.5 u + w, where w reaches 0.02."""
    random = np.random.default_rng(1)
    inputs = np.repeat(random.uniform(-1, 1, 60), 10)
    states = [0.0]
    for u, w in zip(inputs[:-1], random.choice([-0.02, 0.01, 0.02], 599)):
        states.append(0.8 * states[-1] + 0.5 * u + w)
    return {"u1": inputs, "x1": states}


def test_check_finds_the_scale_of_w(log: Keys, tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)
    np.save("A.npy", [[0.8]])
    model = {"system": {"A": {"file": "A.npy"}, "B": 0.5}}
    result = tubempc.check(model | {"disturbance": {"lower": -0.01, "upper": 0.01}}, log)
    assert_allclose(result.scale, 2, rtol=1e-4)
    assert not result.passed and result.steps == 599 and "</html>" in result.report

    fitted = tubempc.fit(log, model=model)
    assert 0.02 <= fitted.disturbance.upper[0] < 0.06
    assert tubempc.check(fitted.problem, log).passed

    frame = pandas.DataFrame(log, pandas.date_range("2020-01-01", periods=600, freq="s"))
    with pytest.warns(UserWarning, match="gap"):
        assert tubempc.check(fitted.problem, frame.drop(frame.index[300:310])).stretches == 2


def test_a_fit_finds_the_plant_and_overwrites_nothing_unasked(log: Keys, tmp_path: Path) -> None:
    flags: Keys = {"inputs": ["u1"], "outputs": 2, "order": 1}
    assert_allclose(tubempc.design(tubempc.fit(log, **flags).problem).A, [[0.8]], atol=0.01)
    file = tmp_path / "plant.yaml"
    file.write_text("mine")
    with pytest.raises(ValueError, match="exists already"):
        tubempc.fit(log, to=file, **flags)
    assert tubempc.fit(log, to=file, force=True, **flags).problem == file
    assert tubempc.check(file, log).passed


def test_a_wrong_flag_or_log_is_named(log: Keys) -> None:
    with pytest.raises(ValueError, match="--ordre"):
        tubempc.fit(log, ordre=1)
    with pytest.raises(ValueError, match="one length"):
        tubempc.fit(log | {"short": [1]})
