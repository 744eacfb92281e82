"""Recompute `sweep summary` and `sweep compare` from the Parquet files with pandas and SciPy.

Usage: check_scipy.py SWEEP_BINARY
"""

import io
import subprocess
import sys
import tempfile
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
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


def sweep(*arguments: str | Path) -> str:
    done = subprocess.run([sys.argv[1], *arguments], capture_output=True, text=True, check=False)
    if done.returncode:
        sys.exit(done.stderr)
    return done.stdout


def table(*arguments: str | Path) -> pd.DataFrame:
    return pd.read_csv(io.StringIO(sweep(*arguments, "--format", "csv")))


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


def check(what: str, got: pd.DataFrame, want: pd.DataFrame, figures: list[str]) -> None:
    keys = [*AXES, "metric"]
    if sorted(got.columns[: len(AXES)]) != sorted(AXES) or list(got.columns[len(AXES) :]) != ["metric", *figures]:
        sys.exit(f"{what} has the columns {list(got.columns)}")
    got, want = (frame.sort_values(keys, ignore_index=True)[keys + figures] for frame in (got, want))
    pd.testing.assert_frame_equal(got, want, check_dtype=False, rtol=1e-9, atol=1e-13, obj=what)
    print(f"{what}: {len(got)} rows agree with SciPy")


def main() -> None:
    warnings.simplefilter("ignore", pd.errors.PerformanceWarning)
    with tempfile.TemporaryDirectory() as folder:
        grid, out = Path(folder, "grid.toml"), Path(folder, "results")
        grid.write_text(GRID)
        sweep("--grid", grid, "--out", out, "--quiet")
        # Two shards of three extend the study, which leaves gaps among the replications.
        grown = ["--set", "replications=20", "--set", "mobility.max_speed=[20, 5]"]
        for shard in ("0/3", "2/3"):
            sweep("--grid", grid, "--out", out, "--quiet", "--shard", shard, *grown)

        runs = pd.read_parquet(out / "runs")
        summary = table("summary", out)
        metrics = list(summary.metric.unique())
        if not runs.delay_mean_s.isna().any() or runs.groupby(AXES, dropna=False).size().max() == 20:
            sys.exit("the study should have nulls and missing runs")
        check("summary", summary, expected(runs, metrics), ["n", "mean", "stddev", "ci_low", "ci_high"])
        for baseline in ("aodv", "mar"):
            want = expected(differences(runs, baseline, metrics), metrics).rename(columns={"mean": "diff"})
            want["p_holm"] = want.groupby("metric").p.transform(holm)
            got = table("compare", "--baseline", baseline, out)
            check(f"compare with {baseline}", got, want, ["n", "diff", "ci_low", "ci_high", "p", "p_holm"])


if __name__ == "__main__":
    main()
