"""A random agent on Gymnasium's nonlinear cart-pole, alone and behind a safety filter.

Run `python cart_pole.py [STEPS]`.

The filter plans with the linear model about the upright pole. W covers that model's error: it is a box
that holds (true next state) - (Ax + Bu) for every x and u inside the limits. While the limits hold, the
error is therefore in W, and while it is in W, the filter keeps the limits. So they hold for ever.
"""

import itertools
import sys
from typing import Any, SupportsFloat

import gymnasium as gym
import numpy as np
from gymnasium.envs.classic_control.cartpole import CartPoleEnv
from numpy.typing import NDArray

import tubempc

Array = NDArray[np.float64]
Transition = tuple[Array, SupportsFloat, bool, bool, dict[str, Any]]

# The position (m), speed (m/s), angle (rad) and angular speed (rad/s), and the force (N).
LIMITS = np.array([2.4, 2, np.radians(12), 1.5])
FORCE = 10.0


class SafetyFilter(gym.Wrapper[Array, Array, Array, Array]):
    """Changes each action as little as the limits demand. The observation must be the design's state."""

    def __init__(self, env: gym.Env[Array, Array], design: tubempc.Design) -> None:
        super().__init__(env)
        self.controller = design.controller()

    def reset(self, **options: Any) -> tuple[Array, dict[str, Any]]:
        self.observation, info = self.env.reset(**options)
        self.controller.update(reset=True)
        return self.observation, info

    def step(self, action: Array) -> Transition:
        safe = self.controller.step(self.observation, wanted=action, plan=False)
        self.observation, reward, terminated, truncated, info = self.env.step(safe.u)
        return self.observation, reward, terminated, truncated, info | {"filter": safe}


class CartPole(gym.Env[Array, Array]):
    """Gymnasium's cart-pole under any force up to FORCE. An episode ends when a limit is broken."""

    def __init__(self) -> None:
        self.action_space = gym.spaces.Box(-FORCE, FORCE, (1,), np.float64)
        self.observation_space = gym.spaces.Box(-np.inf, np.inf, (4,), np.float64)
        self.physics: Any = CartPoleEnv()

    def next_state(self, x: Array, u: Array) -> Array:
        self.physics.state, self.physics.force_mag, self.physics.steps_beyond_terminated = x, u[0], None
        self.physics.step(1)
        return np.array(self.physics.state)

    def reset(self, *, seed: int | None = None, options: Any = None) -> tuple[Array, dict[str, Any]]:
        super().reset(seed=seed)
        self.state = self.np_random.uniform(-0.05, 0.05, 4)
        return self.state, {}

    def step(self, action: Array) -> Transition:
        self.state = self.next_state(self.state, action)
        broken = bool(np.any(abs(self.state) > LIMITS) or abs(action[0]) > FORCE)
        return self.state, float(not broken), broken, False, {}


def problem(plant: CartPole) -> dict[str, Any]:
    def next_state(pair: Array) -> Array:
        return plant.next_state(pair[:4], pair[4:])

    model = np.transpose([next_state(1e-6 * unit) / 1e-6 for unit in np.eye(5)])  # [A B]

    # The error is smooth, and depends only on the angle, the angular speed and the force. So a grid of
    # those that includes the corners finds its largest size. A tenth more covers what lies between the
    # points, and 1e-9 the rounding.
    grid = itertools.product([0], [0], *[np.linspace(-1, 1, 11)] * 3)
    pairs = np.array(list(grid)) * np.append(LIMITS, FORCE)
    error = 1.1 * np.max([abs(next_state(pair) - model @ pair) for pair in pairs], axis=0) + 1e-9

    # The guarantee has a tolerance of about 2e-9 of each limit, and the episode has none.
    inside = (1 - 1e-6) * LIMITS
    return {
        "system": {"A": model[:, :4], "B": model[:, 4:], "sampleTime": plant.physics.tau},
        "constraints": {
            "state": {"lower": -inside, "upper": inside},
            "input": {"lower": -FORCE, "upper": FORCE},
        },
        "disturbance": {"lower": -error, "upper": error},
        "cost": {"Q": LIMITS**-2, "R": FORCE**-2},
        "horizon": 25,
        "tube": {"shape": "growing"},
        "safetyFilter": True,
    }


def play(env: gym.Env[Array, Array], steps: int) -> tuple[int, int]:
    """Returns how many random actions kept the limits, and how many of them were changed."""
    env.reset(seed=1)
    env.action_space.seed(1)
    changed = 0
    for step in range(steps):
        _, _, broken, _, info = env.step(env.action_space.sample())
        if broken:
            return step, changed
        if "filter" in info:
            if not info["filter"].guaranteed or info["filter"].disturbanceExceeded:
                sys.exit(f"At step {step} the guarantee did not hold: {info['filter']}")
            changed += info["filter"].filtered
    return steps, changed


def main(steps: int = 100_000) -> None:
    plant = CartPole()
    alone, _ = play(plant, steps)
    print(f"Alone, the agent keeps the limits for {alone} steps, or {alone * plant.physics.tau:.2f} s.")
    kept, changed = play(SafetyFilter(plant, tubempc.design(problem(plant))), steps)
    print(f"Filtered, it keeps them for {kept} of {steps} steps, and {changed} actions are changed.")
    sys.exit(kept < steps)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
