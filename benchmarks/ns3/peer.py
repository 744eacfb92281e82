#!/usr/bin/env python3
"""Holds sweep against ns-3.37 on identical scenario files. See ../README.md."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
import comparison
from comparison import Metrics, Tolerance, means

from ns3 import engines
from ns3.scenario import Case, load_cases, write_files

TOLERANCE: Tolerance = {
    "sent": (0, 0.01), "pdr": (0.02, 0), "delay_p50_s": (0, 0.15), "delay_mean_s": (0, 0.25),
    "hops_mean": (0, 0.05), "control_tx": (0, 0.05), "control_bytes": (0, 0.05),
    "answers": (0, 0.03), "rtt_mean_s": (0, 0.25),
}


def run_sweep(args: argparse.Namespace, case: Case, protocol: str, instance: int) -> tuple[list[Metrics], float]:
    with TemporaryDirectory() as folder:
        grid = engines.write_grid(case, protocol, instance, args.replications or case.replications, Path(folder))
        return comparison.run_sweep(args, grid)


def record(pairs: list[tuple[Case, str]], args: argparse.Namespace) -> bool:
    """Appends the ns-3 runs that the reference lacks."""
    with comparison.appending(args.reference, digits=9) as add:
        for case, protocol in pairs:
            for instance in comparison.unrecorded(args.reference, case, protocol):
                seeds = [args.seed + instance + 1000 * k for k in range(case.seeds)]
                runs = [engines.run_ns3(args.manet, case, protocol, instance, seed)[0] for seed in seeds]
                add(case.name, protocol, instance, means(runs))
    return True


def fidelity(pairs: list[tuple[Case, str]], args: argparse.Namespace) -> bool:
    return comparison.fidelity("ns-3", pairs, args, lambda _: TOLERANCE,
                               lambda case, protocol, instance: run_sweep(args, case, protocol, instance)[0])


def speed(pairs: list[tuple[Case, str]], args: argparse.Namespace) -> bool:
    """CPU seconds for one replication: ns-3 with no tracing, sweep writing its results."""
    ratios = []
    for case, protocol in pairs:
        rows, total = run_sweep(args, case, protocol, 1)
        ours = comparison.seconds_each(rows, total, args.replications)
        metrics, theirs = engines.run_ns3(args.manet, case, protocol, 1, 1 + args.seed)
        ratios.append(theirs / ours)
        print(f"{case.name} {protocol}: ns-3 {theirs:.1f} s, sweep {ours * 1000:.1f} ms, {ratios[-1]:.0f}x "
              f"(pdr {metrics['pdr']:.2f} and {means(rows)['pdr']:.2f})")
    return comparison.fast_enough(ratios, args.at_least)


def files(pairs: list[tuple[Case, str]], args: argparse.Namespace) -> bool:
    """Writes an instance's files and grid, and prints the arguments that run it on ns-3."""
    for case, protocol in pairs:
        folder = Path(case.name)
        folder.mkdir(exist_ok=True)
        engines.write_grid(case, protocol, args.instance, args.replications or case.replications, folder)
        scenario = write_files(case, args.instance, folder)
        print(*engines.ns3_arguments(case, protocol, scenario, args.instance + args.seed))
    return True


def main() -> int:
    here = Path(__file__).resolve().parent
    parser = comparison.common_parser(__doc__, here / "ns3-reference.csv", Case.replications, at_least=200)
    parser.add_argument("--manet", type=Path, default=here.parents[1] / "bin/manet", help="where manet.cc is built")
    args = parser.parse_args()
    if args.verb == "speed":
        args.replications = args.replications or 20
    verbs = {"fidelity": fidelity, "speed": speed, "record": record, "files": files}
    try:
        pairs = [(case, protocol) for case in comparison.chosen(load_cases(args.cases), parser, args)
                 for protocol in case.protocols if protocol in (args.protocol or [protocol])]
        return 0 if verbs[args.verb](pairs, args) else 1
    except (RuntimeError, OSError) as error:
        print(error, file=sys.stderr)
        return 1


if __name__ == "__main__":
    sys.exit(main())
