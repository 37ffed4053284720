"""Closed loops, around the model or a plant of your own."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

from numpy.typing import ArrayLike

from ._control import Design, design
from ._java import Handle
from ._values import Array, Problem, Result, encode, framed


class Simulation(Result):
    """The keys of `simulate --json` for all runs, and the arrays of the one that the report shows."""

    verdict: str
    keptGuarantee: bool
    run: int
    states: Array
    estimates: Array
    inputs: Array
    wanted: Array

    def __init__(self, keys: Result, handle: Handle) -> None:
        super().__init__(keys)
        self._handle = handle

    @cached_property
    def report(self) -> str:
        """The report, as one HTML page."""
        return str(self._handle.ask("report").html)

    def _repr_html_(self) -> str:
        return framed(self.report)

    def __repr__(self) -> str:
        return f"<Simulation: {self.verdict}>"

    def __reduce__(self) -> tuple[type[Result], tuple[dict[str, Any]]]:
        """Another process gets the numbers, without the report."""
        return Result, (dict(self),)


def simulate(
    problem: Problem | Design,
    plant: Callable[[Array, Array], ArrayLike] | None = None,
    pilot: Callable[[Array], ArrayLike | None] | None = None,
    **keys: Any,
) -> Simulation:
    """Runs a problem's simulation. Each keyword, such as `steps`, replaces that key of its `simulation`.

    `plant(x, u)` returns the next state, and nothing is added to it. `pilot(x)` returns the input that
    a safety filter is to let through, or None for the MPC's.
    """
    designed = (problem if isinstance(problem, Design) else design(problem))._handle
    given: dict[str, Callable[..., Any] | None] = {"plant": plant, "pilot": pilot}
    functions = {name: function for name, function in given.items() if function is not None}
    handle = Handle(designed.jvm)
    request = ["simulate", handle.name, designed.name, encode(keys), *functions]
    return Simulation(handle.jvm.ask(*request, functions=functions), handle)
