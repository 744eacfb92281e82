"""Runs sweep, and reads its folders as a user would."""

from __future__ import annotations

import os
import subprocess
import time
from collections.abc import Callable
from pathlib import Path

import duckdb
import pandas as pd

ROOT = Path(__file__).resolve().parent.parent
SWEEP = ROOT / "bin" / "sweep"
TABLES = ("runs", "flows", "nodes", "series")

Word = str | Path | int

# Short runs that fill all four tables.
SMALL_GRID = """
protocol = ["aodv", "oracle"]
replications = 6
duration = 8
nodes = 8
width = 600
height = 300
mobility.max_speed = [5, 20]
traffic = { flows = 3, start_max = 2 }
output = { tables = ["runs", "flows", "nodes", "series"], interval = 2 }
"""


def run(*command: Word, status: int = 0, cwd: Path | None = None,
        env: dict[str, str] | None = None) -> subprocess.CompletedProcess[str]:
    """Runs a command that must end with the given status."""
    done = subprocess.run([str(word) for word in command], capture_output=True, text=True, cwd=cwd, check=False,
                          env=os.environ | (env or {}), timeout=900)
    assert done.returncode == status, done.stderr
    return done


def start(*command: Word) -> subprocess.Popen[str]:
    return subprocess.Popen([str(word) for word in command], stdout=subprocess.DEVNULL, stderr=subprocess.PIPE,
                            text=True, process_group=0)


def wait_until(condition: Callable[[], object], what: str, seconds: float = 120) -> None:
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, f"timed out waiting until {what}"
        time.sleep(0.02)


def read(folder: Path, table: str) -> pd.DataFrame:
    """Returns a table as pandas reads it with no options, in a fixed order, and without the program's hash."""
    frame = pd.read_parquet(folder / table).drop(columns="program", errors="ignore")
    order = {"runs": [], "flows": ["flow"], "nodes": ["node"], "series": ["time_s"]}[table]
    return frame.sort_values(["run_id", *order], ignore_index=True)


def read_all(folder: Path) -> dict[str, pd.DataFrame]:
    return {table: read(folder, table) for table in TABLES}


def duckdb_rows(folder: Path, table: str) -> pd.DataFrame:
    return duckdb.execute("FROM read_parquet(?)", [str(folder / table / "*.parquet")]).df()


def assert_rows(folder: Path, wanted: dict[str, pd.DataFrame]) -> None:
    """The folder has exactly the wanted rows, for pandas and for DuckDB, and no file is left hidden."""
    for table, rows in wanted.items():
        found = read(folder, table)
        if not found.equals(rows):  # the order of columns may differ; this is slower, and says what else does
            pd.testing.assert_frame_equal(found, rows, check_exact=True, check_like=True)
        assert duckdb_rows(folder, table).drop(columns="program", errors="ignore").shape == rows.shape
        assert not list((folder / table).glob(".*"))


def assert_readable(folder: Path, wanted: dict[str, pd.DataFrame]) -> int:
    """An unfinished folder has only wanted rows, none twice, and all rows of each run. Returns the runs."""
    found = {table: read(folder, table) for table in TABLES if (folder / table).exists()}
    committed = set(found["runs"]["run_id"]) if "runs" in found else set()
    for table, rows in found.items():
        expected = wanted[table][wanted[table]["run_id"].isin(committed | set(rows["run_id"]))]
        assert len(rows) == len(expected) == len(duckdb_rows(folder, table))
        if len(rows):
            assert rows.equals(expected.reset_index(drop=True)[rows.columns].astype(rows.dtypes[rows.dtypes == "bool"]))
    return len(committed)
