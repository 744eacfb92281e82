"""Measures the decisions a second that go through the vector environment, with a NumPy policy.

The scenario is that of BenchmarkProtocol, and the policy has one hidden layer of 16. The time includes the
policy, and the start of each episode. Run it on an idle machine, with the package installed:

    python3 benchmarks/decisions.py [--envs 64] [--steps 10000] [--grid FILE] [--at-least 100000]
"""

import argparse
import os
import sys
import time
from typing import Any

import gymnasium
import manetsweep  # noqa: F401 (it registers the environment)
import numpy as np

STRIP = {
    "protocol": "policy", "nodes": 50, "width": 2000, "height": 500, "duration": 200,
    "mobility.max_speed": 20, "traffic.jitter": True,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--envs", type=int, default=64)
    parser.add_argument("--steps", type=int, default=10_000)
    parser.add_argument("--grid", default=STRIP)
    parser.add_argument("--at-least", type=float, default=0, help="fail below this many decisions a second")
    arguments = parser.parse_args()

    envs: Any = gymnasium.make_vec("manetsweep/Routing-v0", num_envs=arguments.envs, grid=arguments.grid)
    features = envs.unwrapped.features
    random = np.random.default_rng(1)
    hidden, output = random.normal(0, 0.1, (len(features), 16)), random.normal(0, 0.1, 16)
    hidden[features.index("progress"), 0] = output[0] = 1  # so that it routes much as a trained policy would

    observations, info = envs.reset(seed=1)
    decisions, began, before = 0, time.perf_counter(), os.times()
    for _ in range(arguments.steps):
        real = info["action_mask"] == 1
        scores = np.full(real.shape, -np.inf)
        scores[real] = np.maximum(observations[real] @ hidden, 0) @ output
        decisions += int(real[:, 0].sum())
        observations, _, _, _, info = envs.step(scores.argmax(1))
    rate = decisions / (time.perf_counter() - began)
    envs.close()

    user, system, child_user, child_system = np.subtract(os.times(), before)[:4] * 1e6 / decisions
    print(f"{rate:,.0f} decisions a second through {arguments.envs} environments")
    print(f"CPU time for a decision: {user + system:.2f} µs in Python, {child_user + child_system:.2f} µs in the program")
    if rate < arguments.at_least:
        sys.exit(f"that is below {arguments.at_least:,.0f}")


if __name__ == "__main__":
    main()
