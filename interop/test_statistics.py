"""Summary and compare give what pandas and SciPy compute from the Parquet files."""

import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from harness import SWEEP, Word, read, run
from scipy import stats

# The sparse points deliver nothing in some runs, so there are nulls. Only mar has the last axis.
GRID = """
protocol = ["aodv", "oracle", "mar"]
replications = 6
duration = 30
nodes = [4, 15]
width = [1500, 600]
height = 400
zip = [["nodes", "width"]]
mobility.max_speed = [20]
traffic.flows = 2
energy.initial_min = 0.5
energy.initial_max = 5
mar.let_max = [2.5, 4]
"""
SCENARIO = ["nodes", "width", "mobility_max_speed"]
AXES = ["protocol", *SCENARIO, "mar_let_max"]


@pytest.fixture(scope="module")
def study(tmp_path_factory: pytest.TempPathFactory) -> Path:
    """A study that was extended by two shards of three, which leaves gaps among its replications."""
    folder = tmp_path_factory.mktemp("statistics")
    grid, out = folder / "grid.toml", folder / "results"
    grid.write_text(GRID)
    run(SWEEP, "--grid", grid, "--out", out)
    for shard in ("0/3", "2/3"):
        run(SWEEP, "--grid", grid, "--out", out, "--shard", shard,
            "--set", "replications=20", "--set", "mobility.max_speed=[20, 5]")
    return out


def table(*arguments: Word) -> pd.DataFrame:
    done = run(SWEEP, *arguments, "--format", "csv")
    assert "runs are missing" in done.stderr and "delay_mean_s" in done.stderr
    return pd.read_csv(io.StringIO(done.stdout))


def describe(values: pd.Series) -> dict[str, float]:
    """Give SciPy's figures, but for equal values, where its t is not finite."""
    values = values.dropna()
    figures = {"n": len(values), "mean": values.mean(), "stddev": values.std()}
    if len(values) < 2:
        return figures
    if values.nunique() == 1:
        value = values.iloc[0]
        return figures | {"stddev": 0, "ci_low": value, "ci_high": value, "p": float(value == 0)}
    test = stats.ttest_1samp(values, 0)
    low, high = test.confidence_interval(0.95)
    return figures | {"ci_low": low, "ci_high": high, "p": test.pvalue}


def expected(rows: pd.DataFrame, metrics: list[str]) -> pd.DataFrame:
    return pd.DataFrame(
        dict(zip(AXES, point, strict=True)) | {"metric": metric} | describe(group[metric].astype(float))
        for point, group in rows.groupby(AXES, dropna=False)
        for metric in metrics
    )


def differences(runs: pd.DataFrame, baseline: str, metrics: list[str]) -> pd.DataFrame:
    is_base = runs.protocol == baseline
    pairs = runs[~is_base].merge(runs[is_base], on=[*SCENARIO, "replication"], suffixes=("", "_base"))
    pairs["mar_let_max"] = pairs.mar_let_max.fillna(pairs.mar_let_max_base)
    return pairs.assign(**{metric: pairs[metric] - pairs[metric + "_base"] for metric in metrics})


def holm(p: pd.Series) -> pd.Series:
    rising = p.dropna().sort_values()
    return (rising * np.arange(len(rising), 0, -1)).cummax().clip(upper=1).reindex(p.index)


def assert_agree(got: pd.DataFrame, want: pd.DataFrame, figures: list[str]) -> None:
    keys = [*AXES, "metric"]
    assert sorted(got.columns[:len(AXES)]) == sorted(AXES)
    assert list(got.columns[len(AXES):]) == ["metric", *figures]
    got, want = (frame.sort_values(keys, ignore_index=True)[keys + figures] for frame in (got, want))
    pd.testing.assert_frame_equal(got, want, check_dtype=False, rtol=1e-9, atol=1e-13)


def test_summary(study: Path) -> None:
    got = table("summary", study)
    want = expected(read(study, "runs"), list(got.metric.unique()))
    assert_agree(got, want, ["n", "mean", "stddev", "ci_low", "ci_high"])


@pytest.mark.parametrize("baseline", ["aodv", "mar"])
def test_compare(study: Path, baseline: str) -> None:
    got = table("compare", "--baseline", baseline, study)
    metrics = list(got.metric.unique())
    runs = read(study, "runs")[[*AXES, "replication", *metrics]]
    want = expected(differences(runs, baseline, metrics), metrics).rename(columns={"mean": "diff"})
    want["p_holm"] = want.groupby("metric").p.transform(holm)
    assert_agree(got, want, ["n", "diff", "ci_low", "ci_high", "p", "p_holm"])
