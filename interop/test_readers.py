"""pandas, pyarrow, polars and DuckDB read our files with no options, and see what sweep export does."""

import io
import os
import subprocess
import sys
from pathlib import Path

import duckdb
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from harness import ROOT, SWEEP, TABLES, assert_rows, duckdb_rows, read, read_all, run


@pytest.mark.parametrize("table", TABLES)
def test_every_reader_sees_the_same_rows(grid: Path, tmp_path: Path, table: str) -> None:
    """One part is merged, and the other has grown."""
    out = tmp_path / "out"
    for shard in ("1/3", "0/3"):
        run(SWEEP, "--grid", grid, "--out", out, "--shard", shard)
    run(SWEEP, "compact", out)
    for replications in (3, 6):
        run(SWEEP, "--grid", grid, "--out", out, "--shard", "2/3", "--set", f"replications={replications}")
    assert len(list(out.glob(f"{table}/part-*"))) == 2
    stored = pq.read_table(out / table, page_checksum_verification=True).sort_by("run_id")
    assert stored.num_rows == 24 * {"runs": 1, "flows": 3, "nodes": 8, "series": 4}[table]

    stream = subprocess.check_output([SWEEP, "export", out, "--table", table, "--format", "arrow"])
    assert pa.ipc.open_stream(stream).read_all().sort_by("run_id").equals(stored)

    text = run(SWEEP, "export", "--table", table, out).stdout
    as_csv = pd.read_csv(io.StringIO(text), dtype={"digest": str, "program": str})
    as_duckdb = pa.table(duckdb.sql(f"FROM '{out / table}/*.parquet'")).sort_by("run_id")
    assert as_duckdb.to_pylist() == stored.to_pylist()
    as_polars = pl.read_parquet(out / table / "*.parquet").sort("run_id", maintain_order=True)
    assert as_polars.to_dicts() == stored.to_pylist()
    as_csv = as_csv.sort_values("run_id", kind="stable").astype(object)
    # In CSV an empty text, such as the default of traffic.from, looks like null.
    in_csv = [{name: None if value == "" else value for name, value in row.items()} for row in stored.to_pylist()]
    assert as_csv.where(as_csv.notna(), None).to_dict("records") == in_csv


def test_undefined_is_null_and_packets_add_up(grid: Path, tmp_path: Path) -> None:
    run(SWEEP, "--grid", grid, "--out", tmp_path / "out", "--set", "radio.range=[1, 250]")
    runs = pq.read_table(tmp_path / "out" / "runs").to_pylist()
    assert {row["delivered"] == 0 for row in runs} == {True, False}
    for row in runs:
        assert (row["delay_mean_s"] is None) == (row["delivered"] == 0)
        assert (row["aodv_buffer_size"] is None) == (row["protocol"] != "aodv")
        drops = sum(value for name, value in row.items() if name.startswith("drop_"))
        assert row["sent"] == row["delivered"] + row["in_flight"] + drops


def test_a_folder_without_rows_is_readable(grid: Path, tmp_path: Path) -> None:
    run(SWEEP, "--grid", grid, "--out", tmp_path / "out", "--shard", "99/100")
    for table in TABLES:
        for rows in (read(tmp_path / "out", table), duckdb_rows(tmp_path / "out", table)):
            assert rows.empty and "run_id" in rows
        assert pl.read_parquet(tmp_path / "out" / table / "*.parquet")["run_id"].is_empty()


def test_a_part_that_has_grown_past_a_row_group(grid: Path, tmp_path: Path) -> None:
    """Its first row group is copied as bytes, and the others are written after it."""
    study = (SWEEP, "--grid", grid, "--set", "protocol=oracle", "--set", "mobility.max_speed=5", "--set", "nodes=500",
             "--set", "traffic.flows=0", "--set", "output.tables=positions", "--set", "output.interval=0.04")
    for replications in (3, 4, 5):
        run(*study, "--out", tmp_path / "out", "--set", f"replications={replications}", "--workers", 1)
    run(*study, "--out", tmp_path / "clean", "--set", "replications=5", "--workers", 1)
    (path,) = (tmp_path / "out" / "positions").glob("part-*")
    assert pq.read_metadata(path).num_row_groups > 2
    assert pq.read_table(path, page_checksum_verification=True).equals(pq.read_table(tmp_path / "clean" / "positions"))
    rows = pl.read_parquet(tmp_path / "clean" / "positions" / "*.parquet")
    assert pl.read_parquet(path).equals(rows) and pl.DataFrame(pa.table(duckdb.sql(f"FROM '{path}'"))).equals(rows)
    late = duckdb.execute(f"SELECT count(*) FROM '{path}' WHERE run_id = '{rows['run_id'][-1]}'").fetchall()
    assert late == [(len(rows) / 5,)]


def test_a_file_name_that_is_not_utf8(tmp_path: Path) -> None:
    names = [os.fsdecode(b"sc\xe9n"), os.fsdecode(b"sc\xe8n")]
    for x, name in enumerate(names):
        (tmp_path / name).write_text("".join(f"$node_({n}) set X_ {n * 90 + x}\n$node_({n}) set Y_ 9\n" for n in (0, 1)))
    (tmp_path / "g.toml").write_text('protocol = "aodv"\nreplications = 1\nduration = 20\ntraffic.flows = 1\n')
    study = (SWEEP, "--grid", "g.toml", "--out", "out", "--quiet", "--set", f"mobility.file={','.join(names)}")
    run(*study, cwd=tmp_path)
    run(*study, "--set", "replications=2", cwd=tmp_path)
    out = tmp_path / "out"
    run(SWEEP, "--grid", out / "resolved-grid.toml", "--out", out, "--set", "replications=3")
    for rows in (read(out, "runs"), duckdb_rows(out, "runs"), pl.read_parquet(out / "runs" / "*.parquet")):
        assert sorted(rows["mobility_file"]) == 3 * ["sc%E8n"] + 3 * ["sc%E9n"]
    run(SWEEP, "replay", out, read(out, "runs")["run_id"][0])
    assert "sc%E9n" in run(SWEEP, "summary", out).stdout


def test_extending_with_protocols_keeps_one_schema(grid: Path, troubled: Path, tmp_path: Path) -> None:
    """The last protocol is one that the first program does not know, as in a later release."""
    out, everything = tmp_path / "out", ("--set", "protocol=aodv,oracle,dsr,troubled")
    run(SWEEP, "--grid", grid, "--out", out)
    run(SWEEP, "--grid", grid, "--out", out, "--set", "protocol=aodv,oracle,dsr")
    run(troubled, "--grid", grid, "--out", out, *everything)
    run(troubled, "--grid", grid, "--out", tmp_path / "clean", *everything)
    assert_rows(out, read_all(tmp_path / "clean"))
    assert duckdb_rows(out, "runs")["troubled_fault"].count() == 12
    assert pl.read_parquet(out / "runs" / "*.parquet")["troubled_fault"].count() == 12


def test_the_examples_run(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)
    run(SWEEP, "--grid", ROOT / "examples" / "speeds.toml", "--set", "replications=2", "--set", "duration=20")
    means = pd.read_parquet("results/speeds/runs").groupby(["protocol", "mobility_max_speed"])["pdr"].mean()

    printed = run(sys.executable, ROOT / "examples" / "delivery.py").stdout
    assert f"{means['aodv', 50]:.4f}" in printed

    losses = duckdb.execute((ROOT / "examples" / "losses.sql").read_text()).df()
    assert list(losses["pdr"]) == pytest.approx(list(means), abs=1e-4)
