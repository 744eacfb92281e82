"""The Gymnasium environment, in which a step is one choice of a next hop. See docs/learning.md."""

import operator
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import gymnasium
import numpy as np
from gymnasium.utils import EzPickle
from gymnasium.vector import AutoresetMode, VectorEnv
from gymnasium.vector.utils import batch_space
from numpy.typing import ArrayLike, NDArray

from ._program import FileName, Grid
from ._server import START, Reply, Server

Observation: TypeAlias = NDArray[np.float32]
Info: TypeAlias = dict[str, Any]

_DECISION = ("packet", "node", "destination", "time_s")


class _Episodes:
    """Numbers the episodes of some simulations. Of n simulations, the i-th has the replications i, i + n, and so on."""

    def __init__(self, server: Server, count: int) -> None:
        self.server = server
        self._commands = np.zeros((count, 3), np.int64)
        self._actions, self._seeds, self._replications = self._commands.T
        self._seeds[:] = server.seed
        self._next = np.arange(count)  # for each simulation, the replication that it will begin next
        self._begun = False
        self.ended = np.zeros(count, np.bool_)

    def spaces(self) -> tuple[gymnasium.Space[Any], gymnasium.Space[Any]]:
        server = self.server
        shape = (server.rows, len(server.features))
        return gymnasium.spaces.Box(-server.limit, server.limit, shape, np.float32), gymnasium.spaces.Discrete(server.rows)

    def reset(self, seed: int | Sequence[int] | None, options: Mapping[str, Any] | None) -> Reply:
        count = len(self._next)
        others = dict(options or {})
        first = others.pop("replication", None)
        if others:
            raise ValueError(f"reset takes only the option 'replication', not {list(others)}")
        if seed is not None:
            self._seeds[:] = seed
            self._next = np.arange(count)
        if self.server.replications:  # a set of files is used over and over
            self._next %= self.server.replications
        if first is not None:
            self._next = _whole("replication", first) + (np.arange(count) if np.ndim(first) == 0 else np.zeros(count, int))
        self.server.revive()
        self._begun = True
        return self._exchange(starting=np.ones(count, np.bool_))

    def step(self, actions: ArrayLike) -> Reply:
        """Gives each simulation its action. One that has ended ignores it, and begins its next replication."""
        if not self._begun:
            raise gymnasium.error.ResetNeeded("call reset before step")
        rows = _whole("action", actions)
        if rows.shape != self._actions.shape or rows.min() < 0 or rows.max() >= self.server.rows:
            raise ValueError(f"each environment needs one action from 0 to {self.server.rows - 1}, not {actions!r}")
        self._actions[:] = rows
        return self._exchange(starting=self.ended)

    def _exchange(self, starting: NDArray[np.bool_]) -> Reply:
        if starting.any():
            self._actions[starting] = START
            self._replications[starting] = self._next[starting]
            self._next[starting] += len(self._next)
            if self.server.replications:
                self._next %= self.server.replications
        reply = self.server.exchange(self._commands)
        self.ended = reply.states["ended"] != 0
        return reply


def _whole(name: str, value: ArrayLike) -> NDArray[np.int64]:
    array = np.asarray(value)
    if array.dtype.kind not in "iu":
        raise ValueError(f"the {name} must be a whole number, not {value!r}")
    return array.astype(np.int64, copy=False)


class RoutingEnv(gymnasium.Env[Observation, np.int64], EzPickle):
    """One simulation. The arguments are as for `manetsweep.run`. A copy has a program of its own, and needs a reset."""

    def __init__(
        self, grid: Grid, *, set: Mapping[str, Any] | None = None, program: FileName | None = None, render_mode: None = None
    ) -> None:
        EzPickle.__init__(self, grid, set=set, program=program)
        self._episodes = _Episodes(Server(grid, set, program, 1), 1)
        self.features = list(self._episodes.server.features)
        self.observation_space, self.action_space = self._episodes.spaces()
        self._mask = np.zeros(self._episodes.server.rows, np.int8)

    def reset(self, *, seed: int | None = None, options: dict[str, Any] | None = None) -> tuple[Observation, Info]:
        super().reset(seed=seed)
        reply = self._episodes.reset(seed, options)
        return reply.observations[0], self._info(reply)

    def step(self, action: np.int64 | int) -> tuple[Observation, float, bool, bool, Info]:
        if self._episodes.ended[0]:
            raise gymnasium.error.ResetNeeded("the episode has ended: call reset")
        reply = self._episodes.step(np.asarray([action]))
        return reply.observations[0], float(reply.states["reward"][0]), bool(reply.runs), False, self._info(reply)

    def action_masks(self) -> NDArray[np.bool_]:
        """Says which rows of the latest observation are real, for libraries that mask actions."""
        return self._mask.astype(np.bool_)

    def close(self) -> None:
        self._episodes.server.close()

    def _info(self, reply: Reply) -> Info:
        self._mask = reply.masks[0]
        info: Info = {name: reply.states[name].item() for name in _DECISION}
        # Gymnasium's checker and wrappers cannot take a structured array, nor one whose length varies.
        outcomes = [dict(zip(reply.outcomes.dtype.names or (), values)) for values in reply.outcomes.tolist()]
        info.update(action_mask=self._mask, candidates=reply.candidates[0], outcomes=outcomes)
        if reply.runs:
            info["run"] = reply.runs[0]
        return info


class RoutingVectorEnv(VectorEnv[Observation, NDArray[np.int64], NDArray[Any]]):
    """Many simulations, which one process steps together."""

    def __init__(
        self, grid: Grid, num_envs: int = 1, *, set: Mapping[str, Any] | None = None, program: FileName | None = None,
        render_mode: None = None,
    ) -> None:
        self.metadata = {"autoreset_mode": AutoresetMode.NEXT_STEP, "render_modes": []}
        self.num_envs = operator.index(num_envs)
        self._episodes = _Episodes(Server(grid, set, program, num_envs), num_envs)
        self.features = list(self._episodes.server.features)
        self.single_observation_space, self.single_action_space = self._episodes.spaces()
        self.observation_space = batch_space(self.single_observation_space, num_envs)
        self.action_space = batch_space(self.single_action_space, num_envs)
        # Beside each key of info, Gymnasium wants a mask of the environments that have it.
        everywhere = np.broadcast_to(True, num_envs)
        self._presence = {"_" + name: everywhere for name in (*_DECISION, "action_mask", "candidates", "outcomes")}

    def reset(
        self, *, seed: int | Sequence[int] | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Observation, Info]:
        super().reset(seed=None if seed is None else int(np.ravel(seed)[0]))
        reply = self._episodes.reset(seed, options)
        return reply.observations, self._info(reply)

    def step(
        self, actions: ArrayLike
    ) -> tuple[Observation, NDArray[np.float64], NDArray[np.bool_], NDArray[np.bool_], Info]:
        reply = self._episodes.step(actions)
        rewards = reply.states["reward"].astype(np.float64)
        return reply.observations, rewards, self._episodes.ended.copy(), np.zeros(self.num_envs, np.bool_), self._info(reply)

    def close_extras(self, **kwargs: Any) -> None:
        if hasattr(self, "_episodes"):  # Gymnasium also closes an environment that could not be made
            self._episodes.server.close()

    def _info(self, reply: Reply) -> Info:
        info: Info = {name: reply.states[name].copy() for name in _DECISION}
        info.update(action_mask=reply.masks, candidates=reply.candidates, outcomes=self._split(reply))
        info.update(self._presence)
        if reply.runs:
            for index, run in zip(np.flatnonzero(self._episodes.ended).tolist(), reply.runs, strict=True):
                self._add_info(info, {"run": run}, index)
        return info

    def _split(self, reply: Reply) -> NDArray[np.object_]:
        """Returns the outcomes of each simulation."""
        ends = reply.states["outcomes"].cumsum().tolist()
        outcomes = reply.outcomes
        each = [outcomes[start:end] for start, end in zip([0, *ends], ends)]
        return np.fromiter(each, np.object_, self.num_envs)
