"""Prints the delivery ratio by speed and protocol, from the results of examples/speeds.toml.

Usage: python3 examples/delivery.py [DIR]
"""

import sys
from pathlib import Path

import pandas as pd

folder = Path(sys.argv[1] if len(sys.argv) > 1 else "results/speeds")
runs = pd.read_parquet(folder / "runs")

print("Mean delivery ratio")
print(runs.pivot_table(index="mobility_max_speed", columns="protocol", values="pdr").round(4))

# A replication has the same scenario under every protocol, so differences can be taken run by run.
pdr = runs.pivot(index=["mobility_max_speed", "replication"], columns="protocol", values="pdr")
gain = pdr.drop(columns="aodv").sub(pdr["aodv"], axis="index")
print("\nGain over AODV, with its standard error")
print(gain.groupby("mobility_max_speed").agg(["mean", "sem"]).round(4))
