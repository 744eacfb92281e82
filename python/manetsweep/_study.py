"""Runs a grid, and reads a results folder."""

import io
import json
import os
import signal
import subprocess
import sys
from collections.abc import Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.csv

from . import _program
from ._program import FileName, Grid


class Study:
    """A results folder, from `run` or `open`.

    `where` takes only the points at which a condition holds, as in "nodes > 50". `metrics` are names or
    expressions, and default to all.
    """

    def __init__(self, path: FileName, *, program: FileName | None = None) -> None:
        self._path = Path(path).absolute()
        self._program = _program.find(program)
        self._read("export", "--columns=replication")  # so that a wrong folder is an error here

    def __repr__(self) -> str:
        return f"manetsweep.open({str(self._path)!r})"

    @property
    def path(self) -> Path:
        """The folder."""
        return self._path

    @cached_property
    def runs(self) -> pd.DataFrame:
        """A row for each run, without the columns that are null in every row. It is read at its first use."""
        table = self._table("runs", None)
        if len(table) > 0:
            table = table.select([name for name in table.column_names if table[name].null_count < len(table)])
        return table.to_pandas()

    def table(self, name: str, *, where: str | None = None) -> pd.DataFrame:
        """Returns a stored table, such as "flows", with all its columns."""
        return self._table(name, where).to_pandas()

    def summary(self, *, metrics: str | Sequence[str] = (), where: str | None = None) -> pd.DataFrame:
        """Returns n, the mean and its 95% interval, for each point and metric."""
        return self._statistics(["summary"], metrics, where)

    def compare(self, baseline: str, *, metrics: str | Sequence[str] = (), where: str | None = None) -> pd.DataFrame:
        """Returns the differences from a baseline, paired by replication. That is a protocol, or "AXIS=VALUE"."""
        return self._statistics(["compare", f"--baseline={baseline}"], metrics, where)

    def _table(self, name: str, where: str | None) -> pa.Table:
        stream = self._read("export", "--format=arrow", f"--table={name}", where=where)
        return pa.ipc.open_stream(stream).read_all()

    def _statistics(self, command: list[str], metrics: str | Sequence[str], where: str | None) -> pd.DataFrame:
        flags = [f"--metric={metric}" for metric in ([metrics] if isinstance(metrics, str) else metrics)]
        text = self._read(*command, "--format=csv", *flags, where=where)
        options = pyarrow.csv.ConvertOptions(null_values=[""], strings_can_be_null=True)
        table = pyarrow.csv.read_csv(io.BytesIO(text), convert_options=options).to_pandas()  # it rounds no digit
        figures = table.columns[table.columns.get_loc("n") + 1 :]
        return table.astype(dict.fromkeys(figures, float))

    def _read(self, *command: str, where: str | None = None) -> bytes:
        flags = [f"--where={where}"] if where else []
        return _program.output(self._program, *command, *flags, str(self._path))


def open(path: FileName, *, program: FileName | None = None) -> Study:
    """Opens a results folder, which need not be finished."""
    return Study(path, program=program)


def run(
    grid: Grid,
    out: FileName | None = None,
    *,
    set: Mapping[str, Any] | None = None,
    workers: int | None = None,
    progress: bool = True,
    program: FileName | None = None,
) -> Study:
    """Does the runs of a grid that the folder `out` lacks, and opens that folder.

    The grid is a file's name, or a dict of keys. `set` overrides some of them. After Ctrl-C the finished runs
    are saved, and the same call does the rest. `program` is a build of sweep with protocols of your own.
    """
    command = [_program.find(program), "--progress-json", *_program.grid_flags(grid, set)]
    if out is not None:
        command += ["--out", os.fspath(out)]
    if workers is not None:
        command += ["--workers", str(workers)]
    meter = _Meter(shown=progress)
    with subprocess.Popen(
        command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding="utf-8", errors="replace"
    ) as process:
        try:
            folder, message = _follow(process, meter)
        except BaseException:
            process.send_signal(signal.SIGINT)
            process.communicate()  # it saves its work first
            raise
        finally:
            meter.close()
    if process.returncode != 0:
        raise _program.failure(process.returncode, message)
    return Study(folder, program=command[0])


def _follow(process: subprocess.Popen[str], meter: "_Meter") -> tuple[str, str]:
    """Shows progress and warnings as they come. Returns the results folder, and the other messages."""
    assert process.stdout
    folder, unread, messages = "", "", []
    for line in process.stdout:
        if not line.startswith('{"done":'):
            unread += line
            continue
        if unread:
            meter.clear()
            messages.append(_program.pass_on_warnings(unread))
            unread = ""
        report = json.loads(line)
        folder = report["out"]
        meter.show(report)
    meter.clear()
    messages.append(_program.pass_on_warnings(unread))
    return folder, "\n".join(messages).strip()


class _Meter:
    """A line that is drawn over and over in a terminal or a notebook. A log gets only its last state."""

    WIDTH = 25

    def __init__(self, shown: bool) -> None:
        in_notebook = "ipykernel" in sys.modules
        self._stream = sys.stdout if in_notebook else sys.stderr  # a notebook shows standard error in red
        self._shown = shown
        self._live = shown and (in_notebook or self._stream.isatty())
        self._text = ""
        self._drawn = 0

    def show(self, report: Mapping[str, Any]) -> None:
        self._text = report["text"]
        if self._live and report["left"] > 0:
            bar = "█" * int(report["share"] * self.WIDTH)
            line = f"|{bar:{self.WIDTH}}| {self._text}".ljust(self._drawn)
            print("\r" + line, end="", file=self._stream, flush=True)
            self._drawn = len(line)

    def clear(self) -> None:
        if self._drawn > 0:
            print("\r" + " " * self._drawn + "\r", end="", file=self._stream, flush=True)
            self._drawn = 0

    def close(self) -> None:
        self.clear()
        if self._shown and self._text:
            print("sweep:", self._text, file=self._stream, flush=True)
