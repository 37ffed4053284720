from pathlib import Path
from typing import Any

import numpy as np
import pytest


@pytest.fixture
def examples() -> Path:
    return Path(__file__).resolve().parents[3] / "examples" / "problems"


@pytest.fixture
def problem() -> dict[str, Any]:
    return {
        "system": {"A": np.array([[1, 1], [0, 1]]), "B": np.array([[0.5], [1]])},
        "constraints": {
            "state": {"lower": [-np.inf, -2], "upper": (10, 2)},
            "input": {"lower": -1, "upper": 1},
        },
        "disturbance": {"lower": np.full(2, -0.1), "upper": np.full(2, 0.1)},
        "cost": {"Q": np.eye(2), "R": np.float32(1)},
        "horizon": np.int64(12),
        "simulation": {"initialState": [-5, -2], "steps": 30},
    }
