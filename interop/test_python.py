"""The Python package gives the program's own results, warnings and errors."""

import io
import os
import pty
import signal
import subprocess
import sys
from pathlib import Path
from typing import Any

import manetsweep
import numpy as np
import pandas as pd
import pytest
from harness import ROOT, SWEEP, read, run, wait_until

pytestmark = [pytest.mark.usefixtures("package"), pytest.mark.filterwarnings("ignore:n is small", "ignore:.*null in every run")]

TINY: dict[str, Any] = {"protocol": "aodv", "replications": 2, "duration": 5, "nodes": 6, "traffic": {"flows": 2, "start_max": 1}}


def test_run_gives_the_rows_and_statistics_of_the_command(grid: Path, tmp_path: Path) -> None:
    study = manetsweep.run(grid, out=tmp_path / "python", set={"replications": 3, "protocol": ["aodv", "dsr"]})
    run(SWEEP, "--grid", grid, "--out", tmp_path / "shell", "--set=replications=3", "--set=protocol=aodv,dsr")

    stored = read(tmp_path / "shell", "runs").dropna(axis="columns", how="all")
    runs = study.runs.drop(columns="program").sort_values("run_id", ignore_index=True)
    pd.testing.assert_frame_equal(runs, stored, check_exact=True, check_like=True, check_dtype=False)
    assert "olsr_ttl" not in runs and "olsr_ttl" in study.table("runs")
    assert len(study.table("flows", where="protocol == 'dsr'")) == 2 * 3 * 3

    def printed(*command: str) -> pd.DataFrame:
        text = run(SWEEP, *command, "--format=csv", tmp_path / "shell").stdout
        return pd.read_csv(io.StringIO(text), engine="pyarrow")

    assert study.summary().equals(printed("summary"))
    assert manetsweep.open(study.path).compare(baseline="aodv", metrics="pdr").equals(
        printed("compare", "--baseline=aodv", "--metric=pdr"))


def test_a_dict_says_what_a_file_can(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)
    name = Path('a "b", ü😀.csv')
    name.write_text("src,dst,start,rate,size\n0,1,1,2,64\n")
    study = manetsweep.run({
        "protocol": ("aodv",), "replications": np.int64(1), "duration": 3, "nodes": np.array([4, 6]),
        "width": {"expr": "nodes * 100"}, "mobility": {"pause": {"from": 0, "to": 1, "step": 1}}, "mobility.max_speed": 5.5,
        "traffic.file": name, "ns2_quirks": True, "where": ["nodes > 4 || mobility.pause == 0"],
    }, out="-out")
    assert study.runs[["width", "mobility_pause"]].values.tolist() == [[400, 0], [600, 0], [600, 1]]
    assert set(study.runs["traffic_file"]) == {str(name)}


def test_errors_and_warnings_are_pythons(tmp_path: Path) -> None:
    with pytest.raises(manetsweep.GridError, match="mobility.max_sped: unknown key; did you mean mobility.max_speed"):
        manetsweep.run(TINY | {"mobility.max_sped": 1}, out=tmp_path / "bad")
    with pytest.raises(manetsweep.GridError, match="nodes: .* not None"):
        manetsweep.run(TINY, set={"nodes": None}, out=tmp_path / "bad")
    with pytest.raises(manetsweep.GridError, match="absent.toml"):
        manetsweep.run(tmp_path / "absent.toml", out=tmp_path / "bad")
    with pytest.raises(ValueError, match="holds no results"):
        manetsweep.open(tmp_path / "bad")
    with pytest.raises(FileNotFoundError, match="nowhere"):
        manetsweep.run(TINY, program=tmp_path / "nowhere")

    with pytest.warns(UserWarning, match="olsr.ttl") as caught:
        study = manetsweep.run(TINY | {"olsr.ttl": 5}, out=tmp_path / "out")
    assert caught[0].filename == __file__
    with pytest.raises(ValueError, match="dsr"):
        study.compare("dsr")
    with pytest.raises(manetsweep.GridError, match="seed"):
        manetsweep.run(TINY | {"seed": 2}, out=tmp_path / "out")


def test_a_program_of_ones_own(troubled: Path, tmp_path: Path) -> None:
    study = manetsweep.run(TINY | {"protocol": "troubled"}, out=tmp_path / "out", program=troubled)
    assert list(study.runs["protocol"]) == ["troubled"] * 2


def test_ctrl_c_keeps_the_finished_runs(tmp_path: Path) -> None:
    """Only Python gets the signal, as in some notebooks. Its progress is drawn on a terminal."""
    script = f"import manetsweep; manetsweep.run({TINY | {'replications': 10**7}!r}, out='out', workers=1)"
    screen, terminal = pty.openpty()
    with subprocess.Popen([sys.executable, "-c", script], cwd=tmp_path, stderr=terminal) as python:
        drawn = b""
        while b"runs, ETA" not in drawn:
            drawn += os.read(screen, 1000)
        python.send_signal(signal.SIGINT)
        wait_until(lambda: python.poll() is not None, "Python ends")
    os.close(screen)
    os.close(terminal)
    assert drawn.startswith(b"\r|") and python.returncode == -signal.SIGINT

    saved = manetsweep.open(tmp_path / "out").runs
    resumed = manetsweep.run(TINY | {"replications": int(saved["replication"].max()) + 3}, out=tmp_path / "out").runs
    assert len(resumed) > len(saved) > 0 and resumed["run_id"].is_unique


def test_progress_in_a_notebook_and_in_a_log(
    tmp_path: Path, capsys: pytest.CaptureFixture[str], monkeypatch: pytest.MonkeyPatch
) -> None:
    manetsweep.run(TINY, out=tmp_path / "log")
    assert capsys.readouterr().err.startswith("sweep: 2 runs done")
    manetsweep.run(TINY, out=tmp_path / "quiet", progress=False)
    assert capsys.readouterr() == ("", "")
    monkeypatch.setitem(sys.modules, "ipykernel", sys)
    manetsweep.run(TINY, out=tmp_path / "notebook")
    assert "| 0/2 runs" in capsys.readouterr().out


@pytest.mark.parametrize("page", ["python.md", "learning.md"])
def test_the_first_example_of_a_page_works(page: str, tmp_path: Path) -> None:
    code = (ROOT / "docs" / page).read_text().split("```python\n")[1].split("```")[0]
    assert run(sys.executable, "-c", code, cwd=tmp_path).stdout


def test_the_examples_work(tmp_path: Path) -> None:
    examples = ROOT / "examples" / "learning"
    trained = run(sys.executable, examples / "train.py", "--rounds=1", "--steps=100", "--replications=2", cwd=tmp_path)
    assert "Differences from the untrained policy" in trained.stdout
    assert (tmp_path / "results" / "learning" / "trained.safetensors").exists()
    assert "Best delivery ratio 0." in run(sys.executable, examples / "tune.py", 1, cwd=tmp_path).stdout
    assert "decisions a second" in run(sys.executable, ROOT / "benchmarks" / "decisions.py", "--steps=5").stdout
