"""Robust tube MPC and a safety filter. Keywords and results have the keys of the command line's manual."""

from ._control import Controller, Design, Step, design
from ._java import NoSolution
from ._logs import Check, Fit, check, fit
from ._simulation import Simulation, simulate
from ._values import Result, system

__all__ = [
    "Check", "Controller", "Design", "Fit", "NoSolution", "Result", "Simulation", "Step",
    "check", "design", "fit", "simulate", "system",
]
