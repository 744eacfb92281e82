"""Writes a case's movement and flows from a seed."""

from __future__ import annotations

import math
import random
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from comparison import random_pairs

Point = tuple[float, ...]  # x, y, z
Waypoint = tuple[float, Point]  # time, place
Files = tuple[Path, Path]  # movement, flows
Settings = dict[str, str | float | bool]

# These protocols run with ns-3's ARP, as in its own scripts, unless a case says otherwise.
WITH_ARP = ("aodv-ns3", "dsdv-ns3")
NS3_ARP: Settings = {"mac.arp": True, "mac.arp_model": "ns-3"}


@dataclass(frozen=True)
class Case:
    name: str
    duration: float
    rate: float  # packets per second in each flow
    packet_size: int = 512
    start: tuple[float, float] = (0.1, 0.2)  # each flow starts between these times
    protocols: Sequence[str] = ("none",)  # none, static, olsr, aodv-ns3 or dsdv-ns3
    instances: int = 10
    seeds: int = 1  # an instance's row is the mean of so many runs
    replications: int = 6  # and sweep's, of so many
    # Either fixed places, multiplied by a scale that runs evenly from the first instance to the last,
    places: Sequence[Point] = ()
    scale: tuple[float, float] = (1, 1)
    # or uniform places in a box, with random waypoint movement.
    nodes: int = 0
    width: float = 0
    height: float = 0
    depth: float = 0
    min_speed: float = 1
    max_speed: float = 0  # 0: nobody moves
    pause: float = 0
    # Either fixed flows, as source and destination, or so many between random nodes.
    pairs: Sequence[tuple[int, int]] = ()
    flows: int = 0
    # Handed to the simulator as they are. manet.cc lists the keys and their defaults.
    mac: Settings = field(default_factory=dict)
    radio: Settings = field(default_factory=dict)
    traffic: Settings = field(default_factory=dict)
    static: Settings = field(default_factory=dict)
    aodv_ns3: Settings = field(default_factory=dict)
    dsdv_ns3: Settings = field(default_factory=dict)

    def settings(self, protocol: str) -> Settings:
        own = {"static": self.static, "aodv-ns3": self.aodv_ns3, "dsdv-ns3": self.dsdv_ns3}
        groups = {"mac": self.mac, "radio": self.radio, "traffic": self.traffic, protocol: own.get(protocol, {})}
        given = {f"{group}.{key}": value for group, keys in groups.items() for key, value in keys.items()}
        if protocol in WITH_ARP and given.get("mac.arp", True):
            return {**NS3_ARP, **given}
        return given


def load_cases(path: Path) -> dict[str, Case]:
    return {name: Case(name, **{key.replace("-", "_"): value for key, value in keys.items()})
            for name, keys in tomllib.loads(path.read_text()).items()}


def write_files(case: Case, instance: int, folder: Path) -> Files:
    """Writes an instance's movement, in BonnMotion's native 3D form, and its flows."""
    rng = random.Random(f"{case.name}/{instance}")
    paths = _fixed_paths(case, instance) or [_random_path(case, rng) for _ in range(case.nodes)]
    movement, flows = folder / "scenario.movements", folder / "flows.csv"
    movement.write_text("".join(
        " ".join(f"{value:.6f}" for time, place in path for value in (time, *place)) + "\n" for path in paths))
    flows.write_text("source,destination,start,rate,packet_size\n" + "".join(
        f"{source},{destination},{rng.uniform(*case.start):.6f},{case.rate:g},{case.packet_size}\n"
        for source, destination in case.pairs or random_pairs(len(paths), case.flows, rng)))
    return movement, flows


def _fixed_paths(case: Case, instance: int) -> list[list[Waypoint]]:
    first, last = case.scale
    scale = first + (last - first) * (instance - 1) / max(case.instances - 1, 1)
    return [[(0, tuple(scale * value for value in (*place, 0)[:3]))] for place in case.places]


def _random_path(case: Case, rng: random.Random) -> list[Waypoint]:
    def anywhere() -> Point:
        return tuple(rng.uniform(0, side) for side in (case.width, case.height, case.depth))

    path: list[Waypoint] = [(0, anywhere())]
    while case.max_speed > 0 and path[-1][0] < case.duration:
        (now, here), there = path[-1], anywhere()
        arrival = now + math.dist(here, there) / rng.uniform(case.min_speed, case.max_speed)
        path.append((arrival, there))
        if case.pause:
            path.append((arrival + case.pause, there))
    return path
