"""Tunes two of GPSR's keys for fast drones with Optuna. Usage: python3 examples/learning/tune.py [TRIALS]"""

import sys
import tempfile
from pathlib import Path

import manetsweep
import optuna


def delivery(trial: optuna.Trial) -> float:
    keys = {
        "protocol": "gpsr",
        "replications": 5,
        "gpsr.beacon_interval": trial.suggest_float("beacon_interval", 0.1, 5, log=True),
        "gpsr.neighbour_life": trial.suggest_float("neighbour_life", 1.5, 6),
    }
    with tempfile.TemporaryDirectory() as out:
        study = manetsweep.run(Path(__file__).with_name("drones.toml"), out=out, set=keys, progress=False)
        return float(study.runs["pdr"].mean())


search = optuna.create_study(direction="maximize", sampler=optuna.samplers.TPESampler(seed=1))
search.optimize(delivery, n_trials=int(sys.argv[1]) if len(sys.argv) > 1 else 30)
print(f"Best delivery ratio {search.best_value:.3f}, with {search.best_params}")
