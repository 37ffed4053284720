"""From Python's values to JSON, and back."""

import binascii
import html
import json
import os
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
FileName = str | os.PathLike[str]
Problem = FileName | Mapping[str, Any]


class Result(dict[str, Any]):
    """A dict whose keys can also be read as attributes."""

    def __getattr__(self, key: str) -> Any:
        try:
            return self[key]
        except KeyError:
            raise AttributeError(f"there is no {key!r}, only {', '.join(self)}") from None

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self]


def system(plant: Any, **keys: Any) -> dict[str, Any]:
    """Returns the key `system` for a StateSpace of python-control or SciPy, with any further keys.

    A continuous plant needs `sampleTime`. C and D are not used.
    """
    found = {"A": plant.A, "B": plant.B, "continuous": not plant.dt}
    # python-control's dt is True for a discrete plant whose sample time is not known.
    if plant.dt and plant.dt is not True:
        found["sampleTime"] = plant.dt
    if hasattr(plant, "state_labels"):
        found.update(states=plant.state_labels, inputs=plant.input_labels)
    return found | keys


def _plain(value: Any) -> Any:
    if hasattr(value, "__array__"):
        return np.asarray(value).tolist()
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if all(hasattr(value, name) for name in ("A", "B", "dt")):
        return system(value)
    raise ValueError(f"a {type(value).__name__} is no real number, array, dict or StateSpace")


def _unpacked(entries: dict[str, Any]) -> Any:
    if "float64" not in entries or not isinstance(entries["float64"], str):
        return Result(entries)
    return np.ndarray(entries["shape"], "<f8", bytearray(binascii.a2b_base64(entries["float64"])))


encode = json.JSONEncoder(default=_plain, separators=(",", ":")).encode
decode = json.JSONDecoder(object_hook=_unpacked).decode


def framed(page: str) -> str:
    """Returns a page for a notebook, in a frame that keeps its scripts and styles to itself."""
    style = "width: 100%; height: 900px; border: 0"
    return f'<iframe sandbox="allow-scripts" style="{style}" srcdoc="{html.escape(page)}"></iframe>'
