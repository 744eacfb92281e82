"""A lack of memory and a stale handle give a named error, and the estimate is near the truth."""

import os
import re
import resource
import subprocess
from pathlib import Path

import pytest
from harness import SWEEP, assert_rows, read_all, run


def test_a_stale_handle_loses_no_run(grid: Path, tmp_path: Path) -> None:
    """strace answers the rename of a commit as NFS can."""
    out = tmp_path / "out"
    run(SWEEP, "--grid", grid, "--out", tmp_path / "clean")
    run(SWEEP, "--grid", grid, "--out", out, "--set", "replications=5")
    (part,) = out.glob("runs/part-*")
    stale = ("strace", "-f", "-o", os.devnull, "-P", part, "-e", "trace=renameat,renameat2",
             "-e", "inject=renameat,renameat2:error=ESTALE")
    assert "stale" in run(*stale, SWEEP, "--grid", grid, "--out", out, status=1).stderr
    assert "4 runs to do" not in run(SWEEP, "--grid", grid, "--out", out).stderr
    assert_rows(out, read_all(tmp_path / "clean"))


def test_a_trace_that_does_not_fit(tmp_path: Path) -> None:
    rows = (f"{t},{n},{n % 25 * 40 + t % 7},{n // 25 * 40 + t % 5}\n" for t in range(2000) for n in range(600))
    (tmp_path / "big.csv").write_text("time,id,x,y\n" + "".join(rows))
    (tmp_path / "g.toml").write_text('protocol = "static"\nduration = 2000\nmac.standard = "802.11p"\n'
                                     'mobility.file = "big.csv"\n')
    for megabytes in ("60", "70", "80"):  # so that memory runs out at different stages
        said = subprocess.run([SWEEP, "--grid", "g.toml", "--set", "replications=1"], cwd=tmp_path, check=False,
                              env=os.environ | {"SLURM_MEM_PER_NODE": megabytes}, capture_output=True, text=True).stderr
        assert "out of memory" in said and "goroutine" not in said


@pytest.mark.parametrize("settings", [
    "replications = 10000\nduration = 1\nnodes = 2\ntraffic = { flows = 1, start_min = 0, start_max = 0.2 }",
    "replications = 1\nduration = 100\nnodes = 100\noutput = { tables = ['positions'], interval = 0.02 }",
], ids=["tiny runs", "many rows"])
def test_the_estimate_counts_what_a_sweep_does(tmp_path: Path, settings: str) -> None:
    """It is CPU time that is compared, and loosely: leaving out the reuse or the rows errs tenfold."""
    (tmp_path / "g.toml").write_text(f"protocol = 'oracle'\n{settings}\n")
    sweep = (SWEEP, "--grid", "g.toml", "--workers", 1)
    said = re.search(r"CPU time: +(\S+) hours", run(*sweep, "--estimate", cwd=tmp_path).stdout)
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    run(*sweep, "--quiet", cwd=tmp_path)
    took = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before
    assert said and took / 4 < float(said[1]) * 3600 < took * 4
