"""Runs one scenario on ns-3, or writes the grid that runs it on sweep."""

from __future__ import annotations

import json
from pathlib import Path
from tempfile import TemporaryDirectory

from comparison import Metrics, run

from ns3.scenario import Case, Files, Settings, write_files

# What manet.cc does unless a case says otherwise, as keys of sweep's grid.
NS3_DEFAULTS: Settings = {
    "mac.standard": "802.11a", "mac.data_rate": 6e6, "mac.basic_rate": 6e6, "mac.rts_threshold": 65535,
    "mac.queue": 500, "mac.queue_lifetime": 0.5, "mac.arp": False, "radio.model": "log-distance",
    "traffic.jitter": True, "ns3_quirks": True,
}


def built(manet: Path) -> str:
    source = Path(__file__).with_name("manet.cc")
    if not manet.exists() or manet.stat().st_mtime < source.stat().st_mtime:
        manet.parent.mkdir(parents=True, exist_ok=True)
        modules = ("aodv", "dsdv", "olsr", "flow-monitor", "internet", "wifi", "propagation", "mobility", "network",
                   "core")
        try:
            run(["g++", "-std=c++17", "-O2", str(source), "-o", str(manet), *(f"-lns3-{name}" for name in modules)])
        except (RuntimeError, FileNotFoundError) as error:
            raise RuntimeError(f"cannot build {source.name}; on Debian: apt-get install g++ libns3-dev libgsl-dev\n"
                               f"{error}") from None
    return str(manet.resolve())


def ns3_arguments(case: Case, protocol: str, files: Files, seed: int) -> list[str]:
    options = {"movement": files[0], "flows": files[1], "duration": case.duration, "protocol": protocol,
               "seed": seed, **case.settings(protocol)}
    return [f"{key}={json.dumps(value) if isinstance(value, bool) else value}" for key, value in options.items()]


def run_ns3(manet: Path, case: Case, protocol: str, instance: int, seed: int) -> tuple[Metrics, float]:
    """Returns one run's metrics and the CPU seconds that it took."""
    with TemporaryDirectory() as folder:
        files = write_files(case, instance, Path(folder))
        printed, seconds = run([built(manet), *ns3_arguments(case, protocol, files, seed)])
    return {name: float(value) for name, value in map(str.split, printed.splitlines())}, seconds


def write_grid(case: Case, protocol: str, instance: int, replications: int, folder: Path) -> Path:
    movement, flows = write_files(case, instance, folder)
    marked = folder / "marked.movements"
    marked.write_text("#3D\n" + movement.read_text())
    # Sending straight to the destination is a static route over links of any length.
    routing: Settings = {"protocol": "static", "static.range": 1e5} if protocol == "none" else {"protocol": protocol}
    keys = {**routing, "replications": replications, "seed": instance, "duration": case.duration,
            "mobility.file": marked.name, "traffic.file": flows.name, **NS3_DEFAULTS, **case.settings(protocol)}
    model = keys.pop("traffic.model", None)
    if model:  # as a key it would ask for drawn flows, so it goes into a column of the table
        header, *rows = flows.read_text().splitlines()
        keys["traffic.file"] = "marked.csv"
        (folder / "marked.csv").write_text(f"{header},model\n" + "".join(f"{row},{model}\n" for row in rows))
    grid = folder / "grid.toml"
    grid.write_text("".join(f"{key} = {json.dumps(value)}\n" for key, value in keys.items()))
    return grid
