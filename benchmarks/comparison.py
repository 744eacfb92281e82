"""What the comparisons with ns-2 and ns-3 share: running programs, recordings, and the verdicts."""

from __future__ import annotations

import argparse
import csv
import math
import random
import resource
import statistics
import subprocess
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Protocol, TypeVar

Metrics = dict[str, float]
Recording = dict[tuple[str, str], dict[int, Metrics]]  # by case and protocol, then by instance
# How far a case's mean may be from the other simulator's: (absolute, relative), whichever is wider.
Tolerance = dict[str, tuple[float, float]]

COLUMNS = ("sent", "delivered", "pdr", "delay_mean_s", "delay_p50_s", "hops_mean", "control_tx",
           "energy_used_j", "first_death_s", "nodes_alive", "throughput_bps", "control_bytes", "answers",
           "rtt_mean_s")

# A difference within this many standard errors is put down to chance.
CHANCE = 3


class Case(Protocol):
    @property
    def name(self) -> str: ...

    @property
    def instances(self) -> int: ...


AnyCase = TypeVar("AnyCase", bound=Case)


def run(command: list[str]) -> tuple[str, float]:
    """Returns the command's output and the CPU seconds that it took."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    try:
        done = subprocess.run(command, check=False, capture_output=True, text=True, timeout=1800)
    except subprocess.TimeoutExpired as error:  # ns-2's DSDV can loop for ever
        raise RuntimeError(f"{Path(command[0]).name} did not end in {error.timeout:.0f} s") from None
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    if done.returncode:
        reason = " ".join(done.stderr.split())[-300:]
        raise RuntimeError(f"{Path(command[0]).name} exited {done.returncode}: {reason}")
    return done.stdout, after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def run_sweep(args: argparse.Namespace, grid: Path) -> tuple[list[Metrics], float]:
    """Returns each replication's metrics, and the CPU seconds of the whole process."""
    out, workers = str(grid.with_name("out")), ["--workers", "1"] if args.verb == "speed" else []
    _, seconds = run([args.sweep, "--grid", str(grid), "--out", out, "--quiet", *workers])
    table, _ = run([args.sweep, "export", "--format", "csv", out])
    return [_numbers(row) for row in csv.DictReader(table.splitlines())], seconds


def seconds_each(rows: list[Metrics], seconds: float, replications: int) -> float:
    """Returns the CPU seconds for one of sweep's replications, if they are really there."""
    if len(rows) != replications or len({(row["sent"], row["control_tx"]) for row in rows}) < 2:
        raise RuntimeError("the replications are missing or all alike")
    return seconds / replications


def _numbers(row: dict[str, str]) -> Metrics:
    return {column: float(row[column]) for column in COLUMNS if row.get(column)}


def means(runs: list[Metrics]) -> Metrics:
    values = {column: [metrics[column] for metrics in runs if column in metrics] for column in COLUMNS}
    return {column: statistics.fmean(found) for column, found in values.items() if found}


def random_pairs(nodes: int, count: int, rng: random.Random,
                 given: Sequence[tuple[int, int]] = ()) -> list[tuple[int, int]]:
    """Adds distinct pairs of source and destination to those given, until there are enough."""
    if count > nodes * (nodes - 1):
        raise RuntimeError(f"{nodes} nodes cannot carry {count} distinct flows")
    pairs = list(given)
    while len(pairs) < count:
        pair = int(rng.random() * nodes), int(rng.random() * nodes)
        if pair[0] != pair[1] and pair not in pairs:
            pairs.append(pair)
    return pairs


def read_recording(path: Path) -> Recording:
    recording: Recording = defaultdict(dict)
    for row in csv.DictReader(path.read_text().splitlines()):
        recording[row["case"], row["protocol"]][int(row["instance"])] = _numbers(row)
    return recording


@contextmanager
def appending(path: Path, digits: int) -> Iterator[Callable[[str, str, int, Metrics], None]]:
    """Gives a function that adds a case's, protocol's and instance's metrics to a recording, in its columns."""
    with path.open("a", newline="", buffering=1) as file:
        columns = next(csv.reader(path.read_text().splitlines()), ["case", "protocol", "instance", *COLUMNS])
        writer = csv.DictWriter(file, columns, lineterminator="\n")
        if not file.tell():
            writer.writeheader()

        def add(case: str, protocol: str, instance: int, metrics: Metrics) -> None:
            row = {column: f"{value:.{digits}g}" for column, value in metrics.items()}
            writer.writerow({"case": case, "protocol": protocol, "instance": instance, **row})

        yield add


def unrecorded(path: Path, case: Case, protocol: str) -> list[int]:
    return sorted(set(range(1, case.instances + 1)) - set(read_recording(path)[case.name, protocol]))


def judge(peer: str, label: str, tolerance: Tolerance, theirs: dict[int, Metrics],
          ours: dict[int, Metrics]) -> list[bool]:
    """Prints one line for each metric that the other simulator gave, and returns whether each agrees."""
    verdicts = []
    for metric, (absolute, relative) in tolerance.items():
        wanted = [i for i in theirs if metric in theirs[i]]
        if len(wanted) < 5 or not (absolute or any(theirs[i][metric] for i in wanted)):  # nothing to scale by
            continue
        both = [(theirs[i][metric], ours[i][metric]) for i in wanted if metric in ours.get(i, {})]
        if len(both) < 0.75 * len(wanted):
            print(f"{label:24}{metric:15} missing from the results  OFF")
            verdicts.append(False)
            continue
        mean = statistics.fmean(a for a, _ in both)
        differences = [b - a for a, b in both]
        bias = statistics.fmean(differences)
        error = statistics.stdev(differences) / math.sqrt(len(both))
        allowed = max(absolute, relative * mean)
        allowed = max(allowed, min(CHANCE * error, 3 * allowed))
        verdicts.append(abs(bias) <= allowed)
        print(f"{label:24}{metric:15} {peer} {mean:<10.4g} other {mean + bias:<10.4g} "
              f"allowed ±{allowed:<9.2g} {'ok' if verdicts[-1] else 'OFF'}")
    return verdicts


def fidelity(peer: str, pairs: list[tuple[AnyCase, str]], args: argparse.Namespace,
             tolerance: Callable[[AnyCase], Tolerance], ours_of: Callable[[AnyCase, str, int], list[Metrics]]) -> bool:
    """Judges sweep's replications of each instance, or the recording args.against, by the reference."""
    reference = read_recording(args.reference)
    other = read_recording(args.against) if args.against else None
    verdicts = []
    for case, protocol in pairs:
        label, theirs = f"{case.name} {protocol}", reference[case.name, protocol]
        if other is None:
            try:
                ours = {instance: means(ours_of(case, protocol, instance)) for instance in theirs}
            except RuntimeError as error:  # its figures fail as missing, and the other cases still run
                print(f"{label:24}{error}")
                ours = {}
        elif not (ours := other[case.name, protocol]):
            continue
        verdicts += judge(peer, label, tolerance(case), theirs, ours)
    print(f"{sum(verdicts)} of {len(verdicts)} figures agree with {peer}")
    return bool(verdicts) and all(verdicts)


def fast_enough(ratios: list[float], at_least: float) -> bool:
    if not ratios:
        raise RuntimeError("no such case and protocol")
    print(f"lowest ratio {min(ratios):.0f}x, wanted {at_least:g}x")
    return min(ratios) >= at_least


def common_parser(description: str | None, reference: Path, replications: int,
                  at_least: float) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("verb", choices=("fidelity", "speed", "record", "files"))
    parser.add_argument("--sweep", default="bin/sweep", help="the binary under test")
    parser.add_argument("--case", action="append", help="only these cases")
    parser.add_argument("--protocol", action="append", help="only these protocols")
    parser.add_argument("--cases", type=Path, default=reference.with_name("cases.toml"))
    parser.add_argument("--reference", type=Path, default=reference)
    parser.add_argument("--against", type=Path, help="fidelity: judge this recording instead of sweep")
    parser.add_argument("--replications", type=int, help=f"default: {replications} for fidelity, 20 for speed")
    parser.add_argument("--at-least", type=float, default=at_least, help="speed: the ratio wanted")
    parser.add_argument("--seed", type=int, default=0, help="added to the other simulator's seeds")
    parser.add_argument("--instance", type=int, default=1, help="files: which instance")
    return parser


def chosen(cases: Mapping[str, AnyCase], parser: argparse.ArgumentParser, args: argparse.Namespace) -> list[AnyCase]:
    """Returns the cases named, or else all for the verb. Those without instances are for timing."""
    if unknown := set(args.case or ()) - set(cases):
        parser.error(f"no case {', '.join(unknown)} in {args.cases}")
    names = args.case or [name for name in cases if (cases[name].instances == 0) == (args.verb == "speed")]
    return [cases[name] for name in names]
