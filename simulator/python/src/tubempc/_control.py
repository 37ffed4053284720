"""Designs, and the controllers that run them."""

import os
from collections.abc import Mapping
from functools import cached_property
from typing import Any
from urllib.parse import quote

from numpy.typing import ArrayLike

from ._java import Handle, java
from ._values import Array, Problem, Result, encode


class Step(Result):
    """The stream's reply to a step."""

    u: Array
    status: str
    guaranteed: bool
    reason: str | None
    filtered: bool
    plan: Result | None


class Controller:
    """One running controller. `Design.controller` makes it."""

    def __init__(self, design: Handle) -> None:
        self._handle = Handle(design.jvm)
        self._measures = self._handle.ask("controller", design.name)["measures"]

    def update(self, **keys: Any) -> Result:
        """Sends a line of the stream, such as `reference=[3]`. Its `outcome` may be "rejected"."""
        return self._handle.ask("line", encode(keys))

    def step(self, x: ArrayLike, **keys: Any) -> Step:
        """Returns the input for the state x, or under output feedback for the measurement y.

        Any further keys of the stream, such as `wanted`, apply first.
        """
        if x is None or self._measures in keys:
            raise ValueError("a step needs one measurement")
        step = Step(reason=None, filtered=False, plan=None)
        step.update(self._handle.ask("line", encode({"plan": True, **keys, self._measures: x})))
        return step


class Design:
    """A designed problem. Its attributes are the keys of `design --json`, such as `gain` and `margins`."""

    def __init__(self, handle: Handle) -> None:
        self._handle = handle

    def controller(self) -> Controller:
        """Returns a new controller, which is independent of all others."""
        return Controller(self._handle)

    @cached_property
    def terminal(self) -> Any:
        """The terminal set as `F` and `g`. For a large plant it can take minutes."""
        return self._handle.ask("describe", "true").terminal

    @cached_property
    def _keys(self) -> Result:
        return self._handle.ask("describe", "false")

    def __getattr__(self, key: str) -> Any:
        if key.startswith("_"):
            raise AttributeError(key)
        return getattr(self._keys, key)


def design(problem: Problem, **keys: Any) -> Design:
    """Designs a problem file, or a dict with the keys of one. Each keyword replaces a whole key of it."""
    if isinstance(problem, Mapping):
        file, keys = "", {**problem, **keys}
    elif isinstance(problem, str | os.PathLike) and os.fspath(problem):
        file = os.fspath(problem)
    else:
        raise ValueError(f"a problem is the name of a file or a dict, not {problem!r}")
    handle = Handle(java())
    handle.ask("design", quote(os.getcwd()), quote(file), encode(keys))
    return Design(handle)
