"""Talks to `sweep environment` over pipes. The Go package cli/internal/environment describes the exchange."""

import json
import math
import os
import struct
import subprocess
import tempfile
import weakref
from collections.abc import Mapping
from dataclasses import dataclass
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from . import _program
from ._program import FileName, Grid

VERSION = 1
START = -1  # the action that begins a replication

_SIZES = struct.Struct("<5I")
_STATE = np.dtype(
    [(name, "<i8") for name in ("ended", "candidates", "outcomes", "reward", "packet", "node", "destination")]
    + [("time_s", "<f8")]
)
_OUTCOME = np.dtype(
    [(name, "<i8") for name in ("step", "packet", "node", "next_hop")] + [("outcome", "<U9"), ("after_s", "<f8")]
)


@dataclass
class Reply:
    """Where the simulations stand. Every array but the outcomes has an entry for each."""

    states: NDArray[np.void]
    observations: NDArray[np.float32]
    masks: NDArray[np.int8]
    candidates: NDArray[np.int32]
    outcomes: NDArray[np.void]  # one simulation's after another's
    runs: list[dict[str, Any]]  # of those that have ended


class Server:
    """A process that runs some simulations of one point."""

    def __init__(self, grid: Grid, overrides: Mapping[str, Any] | None, program: FileName | None, count: int) -> None:
        self._command = [_program.find(program), "environment", f"--simulations={count}"]
        self._command += _program.grid_flags(grid, overrides)
        self._folder = os.getcwd()
        self._closed = False
        self._greeting = greeting = self._start()
        self.features: tuple[str, ...] = tuple(greeting["features"])
        self.limit: float = greeting["limit"]
        self.rows: int = greeting["candidates"]
        self.seed: int = greeting["seed"]
        self.replications: int = greeting["replications"]
        self._row_numbers = np.arange(self.rows)
        self._whole_row = np.dtype((np.void, 4 * len(self.features)))

    def _start(self) -> dict[str, Any]:
        self._stderr = tempfile.TemporaryFile()  # noqa: SIM115 (_stop closes it)
        # In a session of its own, the program does not get the Ctrl-C that is meant for Python.
        self._process = subprocess.Popen(
            self._command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=self._stderr, cwd=self._folder,
            bufsize=1 << 16, start_new_session=True,
        )
        assert self._process.stdin and self._process.stdout
        self._requests, self._replies = self._process.stdin.fileno(), self._process.stdout
        self._stop = weakref.finalize(self, _stop, self._process, self._stderr, os.getpid())
        try:
            line = self._replies.readline()
        except BaseException:  # such as Ctrl-C, after which the greeting would be taken for a reply
            self._stop()
            raise
        if not line:
            raise self._death()
        self._read_messages()
        greeting: dict[str, Any] = json.loads(line)
        if greeting["version"] != VERSION:
            self._stop()
            raise RuntimeError(f"{self._command[0]} and this package are of different releases: install the one that it was built on")
        return greeting

    def revive(self) -> None:
        """Starts the program again, if an error or an interruption has ended it."""
        if self._stop.alive or self._closed:
            return
        greeting = self._start()
        if greeting != self._greeting:
            self._stop()
            raise _program.GridError("the grid or one of its files has changed: make the environment again")

    def close(self) -> None:
        self._closed = True
        self._stop()

    def exchange(self, commands: NDArray[np.int64]) -> Reply:
        """Sends an action, a seed and a replication for each simulation."""
        if not self._stop.alive:
            raise RuntimeError("the environment is closed" if self._closed else "the episode was cut off: call reset")
        try:
            request = commands.astype("<i8", copy=False).tobytes()
            while request:
                request = request[os.write(self._requests, request):]
            parts = [self._read(size) for size in _SIZES.unpack(self._read(_SIZES.size))]
        except (BrokenPipeError, EOFError):
            raise self._death() from None
        except BaseException:  # such as Ctrl-C, after which the two sides would be out of step
            self._stop()
            raise
        return self._decode(*parts)

    def _read(self, size: int) -> bytes:
        content = self._replies.read(size)
        if len(content) < size:
            raise EOFError
        return content

    def _decode(self, state: bytes, nodes: bytes, features: bytes, outcomes: bytes, runs: bytes) -> Reply:
        states = np.frombuffer(state, _STATE)
        real = self._row_numbers < states["candidates"][:, None]
        # NumPy copies rows much faster if each is one item.
        rows = np.zeros(real.shape, self._whole_row)
        rows[real] = np.frombuffer(features, self._whole_row)
        candidates = np.full(real.shape, -1, np.int32)
        candidates[real] = np.frombuffer(nodes, "<i4")
        return Reply(
            states, rows.view("<f4").reshape(*real.shape, -1), real.view(np.int8), candidates,
            np.frombuffer(outcomes, _OUTCOME), [_row(line) for line in runs.splitlines()],
        )

    def _read_messages(self) -> str:
        self._stderr.seek(0)
        text = self._stderr.read().decode(errors="replace")
        self._stderr.seek(0)
        self._stderr.truncate()
        return _program.pass_on_warnings(text)

    def _death(self) -> Exception:
        status = self._process.wait()
        message = self._read_messages()
        self._stop()
        return _program.failure(status, message)


def _row(line: bytes) -> dict[str, Any]:
    row = {}
    for name, kind, value in json.loads(line):
        if value is None:
            value = math.nan
        row[name] = float(value) if kind == "float64" else value
    return row


def _stop(process: subprocess.Popen[bytes], stderr: IO[bytes], owner: int) -> None:
    if os.getpid() != owner:  # a fork has a copy of the environment, but not of the program
        return
    with process, stderr:
        process.kill()  # it has nothing to save
