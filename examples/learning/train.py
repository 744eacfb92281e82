"""Learns to route among fast drones, and compares the policy with others on replications that it has not seen.

A small network learns to predict what a choice of next hop is worth, and the policy takes the choice that
seems worth most. Each round collects decisions from many simulations, and then fits the network to how they ended.

Usage: python3 examples/learning/train.py [--rounds N] [--replications N] [--out DIR]
"""

import argparse
import tempfile
from pathlib import Path
from typing import Any

import gymnasium
import manetsweep
import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

GRID = Path(__file__).with_name("drones.toml")
TRAINING_SEED, TEST_SEED = 1, 2
SIMULATIONS = 64
HIDDEN = 16
EXPLORATION = 0.1  # the share of decisions that are made at random

# A decision is worth 1 if its packet arrives, less these costs.
FAILED_HOP = 0.5
EACH_SECOND = 5.0  # until the packet arrives, for at most 0.1 s


class Network:
    """Has one hidden layer, and learns by Adam (Kingma and Ba, "Adam: A Method for Stochastic Optimization")."""

    def __init__(self, inputs: int, random: np.random.Generator) -> None:
        self.parameters = [
            random.normal(0, inputs**-0.5, (HIDDEN, inputs)), np.zeros(HIDDEN),
            random.normal(0, HIDDEN**-0.5, (1, HIDDEN)), np.zeros(1),
        ]
        self.means = [np.zeros_like(p) for p in self.parameters]
        self.squares = [np.zeros_like(p) for p in self.parameters]
        self.updates = 0

    def forward(self, rows: Array) -> tuple[Array, Array]:
        """Returns the hidden layer's outputs, and each row's score."""
        w0, b0, w1, b1 = self.parameters
        hidden = np.maximum(rows @ w0.T + b0, 0)
        return hidden, hidden @ w1[0] + b1

    def learn(self, rows: Array, worths: Array) -> None:
        """Takes one step towards a lower mean squared error."""
        hidden, scores = self.forward(rows)
        errors = (scores - worths)[:, None] / len(rows)
        hidden_errors = errors * self.parameters[2] * (hidden > 0)
        gradients = [hidden_errors.T @ rows, hidden_errors.sum(0), errors.T @ hidden, errors.sum(0)]
        self.updates += 1
        rate = 0.003 * np.sqrt(1 - 0.999**self.updates) / (1 - 0.9**self.updates)
        for parameter, mean, square, gradient in zip(self.parameters, self.means, self.squares, gradients):
            mean += 0.1 * (gradient - mean)
            square += 0.001 * (gradient**2 - square)
            parameter -= rate * mean / (np.sqrt(square) + 1e-8)

    def save(self, path: Path) -> None:
        w0, b0, w1, b1 = self.parameters
        manetsweep.save_policy([(w0, b0), (w1, b1)], path)


def choose(network: Network, observations: Array, masks: Array, random: np.random.Generator) -> Array:
    real = masks == 1
    scores = np.full(real.shape, -np.inf)
    scores[real] = network.forward(observations[real])[1]
    actions: Array = scores.argmax(1)
    exploring = random.random(len(real)) < EXPLORATION
    actions[exploring] = random.integers(np.maximum(real[exploring].sum(1), 1))
    return actions


def collect(envs: Any, network: Network, steps: int, random: np.random.Generator) -> tuple[Array, Array]:
    """Begins new episodes. Returns the row that each decision took, and what the decision was worth."""
    observations, info = envs.reset()
    rows, reports = [], []
    for _ in range(steps):
        actions = choose(network, observations, info["action_mask"], random)
        rows.append(observations[np.arange(SIMULATIONS), actions])
        observations, _, ended, _, info = envs.step(actions)
        reports.append(info["outcomes"])
        if ended.any():  # a new episode would count its steps from 0 again
            break

    worths = np.zeros((len(rows), SIMULATIONS))
    known = np.zeros(worths.shape, bool)
    for simulation in range(SIMULATIONS):
        outcomes = np.concatenate([report[simulation] for report in reports])
        failed, delivered, lost = (outcomes[outcomes["outcome"] == name] for name in ("failed", "delivered", "lost"))
        worths[failed["step"], simulation] -= FAILED_HOP
        worths[delivered["step"], simulation] += 1 - EACH_SECOND * np.minimum(delivered["after_s"], 0.1)
        known[delivered["step"], simulation] = known[lost["step"], simulation] = True
    return np.array(rows)[known], worths[known]


def train(rounds: int, steps: int, out: Path) -> None:
    random = np.random.default_rng(0)
    envs: Any = gymnasium.make_vec("manetsweep/Routing-v0", num_envs=SIMULATIONS, grid=GRID, set={"seed": TRAINING_SEED})
    network = Network(len(envs.unwrapped.features), random)
    network.save(out / "untrained.safetensors")
    for number in range(1, rounds + 1):
        rows, worths = collect(envs, network, steps, random)
        print(f"round {number}: {len(rows)} decisions, worth {worths.mean():.3f} on average", flush=True)
        for batch in random.integers(len(rows), size=(steps, 256)):
            network.learn(rows[batch], worths[batch])
    envs.close()
    network.save(out / "trained.safetensors")


def compare(replications: int, out: Path) -> None:
    untrained, trained = (str(out.absolute() / f"{name}.safetensors") for name in ("untrained", "trained"))
    keys = {"protocol": ["aodv", "gpsr", "policy"], "policy.file": [untrained, trained]}
    metrics = ["pdr", "delay_mean_s", "link_breaks"]
    with tempfile.TemporaryDirectory() as folder:
        study = manetsweep.run(GRID, out=folder, set=keys | {"seed": TEST_SEED, "replications": replications})
        tables = {
            "Means": study.summary(metrics=metrics).drop(columns="stddev"),
            "Differences from GPSR": study.compare("gpsr", metrics=metrics),
            "Differences from AODV": study.compare("aodv", metrics=metrics),
            "Differences from the untrained policy": study.compare(f"policy.file={untrained}", metrics=metrics),
        }
    for title, table in tables.items():
        short = table.replace({untrained: "untrained", trained: "trained"})
        print(f"\n{title}, with 95% intervals\n{short.to_string(index=False, na_rep='', float_format='%.4g')}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--rounds", type=int, default=12)
    parser.add_argument("--steps", type=int, default=1500, help="of each simulation in a round")
    parser.add_argument("--replications", type=int, default=40, help="of the comparison")
    parser.add_argument("--out", type=Path, default=Path("results/learning"), help="the folder for the policies")
    arguments = parser.parse_args()
    arguments.out.mkdir(parents=True, exist_ok=True)
    train(arguments.rounds, arguments.steps, arguments.out)
    compare(arguments.replications, arguments.out)
