"""An author changes the TTL of their protocol, and rebuilds. Rows of the two programs are never mixed."""

import itertools
import json
import os
import shutil
import signal
import subprocess
from pathlib import Path

import pandas as pd
import pytest
from harness import ROOT, assert_rows, read_all, run


@pytest.fixture(scope="module")
def builds(tmp_path_factory: pytest.TempPathFactory) -> dict[int, Path]:
    """Programs by their TTL. No path of the grid has 16 hops, so 17 changes nothing."""
    folder = tmp_path_factory.mktemp("ttl")
    for ttl in (16, 17, 1):
        run("go", "build", "-tags", "faults", "-ldflags", f"-s -w -X main.ttl={ttl}", "-o", folder / str(ttl),
            "./interop/testdata/ttl", cwd=ROOT, env={"CGO_ENABLED": "0"})
    return {ttl: folder / str(ttl) for ttl in (16, 17, 1)}


def test_a_changed_protocol_is_noticed(grid: Path, builds: dict[int, Path], tmp_path: Path) -> None:
    out = tmp_path / "out"
    study = ("--grid", grid, "--set", "protocol=aodv,mine")
    more = (*study, "--set", "replications=8")
    run(builds[16], *study, "--out", out)
    before = read_all(out)
    for command in (study, more):
        said = run(builds[1], *command, "--out", out, status=2).stderr
        assert "rows of mine that" in said and """--rerun 'protocol == "mine"'""" in said
    assert_rows(out, before)
    assert "mine differs at 2 points" in run(builds[1], "verify", "--all", out, status=1).stdout

    assert "mix" not in run(builds[17], *more, "--out", out).stderr
    run(builds[1], *more, "--out", out, "--rerun", 'protocol == "mine"')
    run(builds[1], *more, "--out", tmp_path / "clean")
    assert_rows(out, read_all(tmp_path / "clean"))
    hashes = [build["hash"] for build in json.loads((out / "study.json").read_text())["builds"]]
    made = pd.read_parquet(out / "runs").groupby(["protocol", "program"]).size().to_dict()
    assert made == {("aodv", hashes[0]): 12, ("aodv", hashes[1]): 4, ("mine", hashes[2]): 16}
    (aside,) = (out / "set-aside").iterdir()
    assert len(pd.read_parquet(aside / "runs")) == 16

    listed = {path: path.stat().st_mtime_ns for path in out.rglob("*")}
    run(builds[1], "verify", "--all", out)
    assert listed == {path: path.stat().st_mtime_ns for path in out.rglob("*")}


def test_sigkill_between_the_steps_of_a_rerun(grid: Path, builds: dict[int, Path], tmp_path: Path) -> None:
    """The same program does the rerun, so that all steps are the folder's own, and none a replay's."""
    study = (builds[16], "--grid", grid, "--set", "protocol=aodv,mine", "--set", "replications=2", "--quiet")
    rerun, base = ("--rerun", 'protocol == "mine"'), tmp_path / "base"
    run(*study, "--out", base)
    clean = read_all(base)
    for step in itertools.count(1):
        out = shutil.copytree(base, tmp_path / f"out{step}")
        ended = subprocess.run([*study, "--out", out, *rerun], check=False,
                               env=os.environ | {"SWEEP_DIE_AT_STEP": str(step)})
        if ended.returncode == 0:
            break
        assert ended.returncode == -signal.SIGKILL
        kept = run(builds[16], "export", "--columns", "run_id", out).stdout.split()[1:]
        aside = [name for path in out.glob("set-aside/*/runs/*") for name in pd.read_parquet(path)["run_id"]]
        assert set(kept + aside) == set(clean["runs"]["run_id"])
        assert run(*study, "--out", out, *(rerun if step % 2 else ())).stderr == ""
        assert_rows(out, clean)
    assert step > 20
