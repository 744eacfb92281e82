"""The environment obeys Gymnasium, and agrees with policies that the program reads from safetensors files."""

import copy
import os
import pickle
import signal
import subprocess
import sys
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import gymnasium
import manetsweep
import numpy as np
import pandas as pd
import pytest
import safetensors.numpy
from gymnasium.utils.env_checker import check_env
from harness import wait_until
from numpy.typing import NDArray

pytestmark = pytest.mark.usefixtures("package")

Array = NDArray[Any]
Layers = list[tuple[Array, Array]]

NAME = "manetsweep/Routing-v0"
GRID: dict[str, Any] = {
    "protocol": "policy", "duration": 12, "nodes": 25, "width": 900, "height": 450,
    "mobility.max_speed": 40, "traffic.flows": 4, "traffic.start_max": 3,
}


def make(keys: dict[str, Any] | None = None, **others: Any) -> Any:
    return gymnasium.make(NAME, grid=GRID | (keys or {}), **others)


def random_layers(dtype: type) -> Layers:
    random = np.random.default_rng(1)
    return [(random.normal(size=shape).astype(dtype), random.normal(size=shape[0]).astype(dtype)) for shape in [(16, 11), (1, 16)]]


def chooser(layers: Layers) -> Callable[[Array, Array], Any]:
    def choose(observation: Array, mask: Array) -> Any:
        (w0, b0), (w1, b1) = layers
        scores = np.maximum(observation.astype(np.float64) @ w0.T + b0, 0) @ w1[0] + b1
        return np.where(mask, scores, -np.inf).argmax(-1)
    return choose


def episode(env: Any, choose: Callable[[Array, Array], Any], **reset: Any) -> Iterator[tuple[float, dict[str, Any]]]:
    """Yields each reward and info, from those of reset to the last."""
    observation, info = env.reset(**reset)
    yield 0, info
    ended = False
    while not ended:
        observation, reward, ended, _, info = env.step(choose(observation, info["action_mask"]))
        assert observation in env.observation_space
        yield reward, info


def last_run(env: Any, choose: Callable[[Array, Array], Any] = lambda *_: 0, **reset: Any) -> Any:
    return list(episode(env, choose, **reset))[-1][1]["run"]


@pytest.mark.filterwarnings("error")
def test_gymnasiums_checker_passes() -> None:
    with make() as env:
        check_env(env.unwrapped)
        assert "progress" in env.unwrapped.features


@pytest.mark.parametrize(("dtype", "keys"), [
    (np.float32, {}),
    (np.float64, {"mac.standard": "802.11g", "radio.tx_dbm": 36, "radio.fading": "nakagami", "depth": 100, "warmup": 4}),
    (np.float32, {"mac.standard": "ideal", "traffic.model": "tcp", "traffic.flows": 1, "duration": 4, "energy.initial_min": 1,
                  "energy.initial_max": 3}),
])
def test_a_policy_gives_the_same_run_in_python_and_from_its_file(dtype: type, keys: dict[str, Any], tmp_path: Path) -> None:
    layers, path = random_layers(dtype), tmp_path / "policy.safetensors"
    manetsweep.save_policy(layers, path)
    runs = manetsweep.run(GRID | keys, set={"policy.file": path, "seed": 7, "replications": 2}, out=tmp_path / "out").runs
    with make(keys) as env:
        env.reset()  # an episode that is left in the middle must leave no trace
        env.step(1)
        digests = [last_run(env, chooser(layers), seed=7)["digest"], last_run(env, chooser(layers))["digest"]]
        assert digests == list(runs["digest"])
        assert last_run(env, seed=7)["digest"] != digests[0]


def test_the_first_row_is_greedy_and_stands_in_for_masked_rows_at_a_cost(tmp_path: Path) -> None:
    stored = manetsweep.run(GRID, set={"replications": 4}, out=tmp_path / "out").runs.iloc[3]
    with make() as env:
        row = last_run(env, options={"replication": 3})
        assert {name: value for name, value in row.items() if not np.isreal(value) or not np.isnan(value)} == dict(stored.dropna())
        assert isinstance(row["duration"], float) and isinstance(row["delivered"], int)
        rewards, _ = zip(*episode(env, lambda *_: 0, options={"replication": 3}))
        charged, infos = zip(*episode(env, lambda _, mask: mask.sum() % len(mask), options={"replication": 3}))
        assert infos[-1]["run"]["digest"] == row["digest"]
        costs = [0 if info["action_mask"].all() else 1 for info in infos[:-1]]
        assert list(np.subtract(rewards, charged)[1:]) == costs and sum(costs) > 100


def test_outcomes_account_for_every_decision() -> None:
    with make({"traffic.rate": 20, "policy.perimeter": "none"}) as env:
        rewards, infos = zip(*episode(env, lambda *_: 0))
    outcomes, run = pd.DataFrame([each for info in infos for each in info["outcomes"]]), infos[-1]["run"]
    for step, packet, node, next_hop, _, after in outcomes.itertuples(index=False):
        decision = infos[step]
        assert (packet, node, next_hop) == (decision["packet"], decision["node"], decision["candidates"][0]) and after >= 0

    hops = outcomes[np.isin(outcomes["outcome"], ["reached", "failed"])]
    fates = outcomes[np.isin(outcomes["outcome"], ["delivered", "lost"])]
    assert len(set(hops["step"])) == len(hops) and len(set(fates["step"])) == len(fates) and set(fates["step"]) <= set(hops["step"])
    unsettled = {infos[step]["packet"] for step in set(range(len(infos) - 1)) - set(fates["step"])}
    assert len(unsettled) <= run["in_flight"]
    assert min(Counter(outcomes["outcome"].tolist())[name] for name in ("reached", "failed", "delivered", "lost")) > 5

    # Without perimeter mode, the first decision about a packet that arrives is made as it is generated.
    arrivals = fates[fates["outcome"] == "delivered"]
    delays = [arrivals["after_s"][arrivals["packet"] == packet].max() for packet in set(arrivals["packet"])]
    assert len(delays) == run["delivered"] and np.mean(delays) == pytest.approx(run["delay_mean_s"])
    assert sum(rewards) == run["delivered"] - len(set(fates["packet"][fates["outcome"] == "lost"]))


def test_the_vector_form_equals_single_environments_and_resets_on_the_next_step() -> None:
    count, choose, keys = 33, chooser(random_layers(np.float32)), {"duration": 4}
    envs: Any = gymnasium.make_vec(NAME, num_envs=count, grid=GRID | keys)
    assert envs.metadata["autoreset_mode"] == gymnasium.vector.AutoresetMode.NEXT_STEP
    envs = gymnasium.wrappers.vector.DictInfoToList(gymnasium.wrappers.vector.RecordEpisodeStatistics(envs))
    observations, infos = envs.reset(seed=3)
    found: dict[int, tuple[str, float]] = {}
    before = np.zeros(count, bool)
    while not found.keys() >= set(range(2 * count)):
        masks = np.array([info["action_mask"] for info in infos])
        observations, rewards, ended, _, infos = envs.step(choose(observations, masks))
        assert observations in envs.observation_space and not rewards[before].any() and not ended[before].any()
        assert ["run" in info for info in infos] == list(ended)
        for i in np.flatnonzero(ended):
            assert infos[i]["run"]["replication"] % count == i
            found[infos[i]["run"]["replication"]] = infos[i]["run"]["digest"], infos[i]["episode"]["r"]
        before = ended
    envs.close()
    with make(keys) as env:
        for replication in (0, 20, count + 5):
            rewards, infos = zip(*episode(env, choose, seed=3, options={"replication": replication}))
            assert found[replication] == (infos[-1]["run"]["digest"], sum(rewards))


def test_gymnasiums_own_vector_form_reports_the_same() -> None:
    reports = []
    for mode in ("vector_entry_point", "sync"):
        envs: Any = gymnasium.make_vec(NAME, num_envs=2, vectorization_mode=mode, grid=GRID)
        envs.reset(seed=[5, 6], options={"replication": 0 if mode == "sync" else [0, 0]})
        infos = [envs.step([1, 1])[4] for _ in range(30)]
        envs.close()
        reports.append([(each["step"], each["outcome"], info["node"][1]) for info in infos for each in info["outcomes"][1]])
    assert reports[0] == reports[1] != []


def test_an_episode_without_a_decision_has_one_step() -> None:
    with make({"traffic.flows": 0}) as env:
        (_, first), (_, last) = episode(env, lambda *_: 0)
    assert not first["action_mask"].any() and first["packet"] == -1 and last["run"]["sent"] == 0


def test_a_set_of_files_is_used_over_and_over(tmp_path: Path) -> None:
    for destination in (1, 2):
        (tmp_path / f"flows-{destination}.csv").write_text(f"src,dst,start,rate,size\n0,{destination},2,2,64\n")
    grid = {"protocol": "policy", "nodes": 3, "width": 100, "height": 100, "duration": 4, "replications": 2}
    env: Any = gymnasium.make(NAME, grid=grid, set={"traffic.file": tmp_path / "flows-*.csv"})
    assert [env.reset()[1]["destination"] for _ in range(3)] == [1, 2, 1]
    with pytest.raises(manetsweep.GridError, match="none for replication 2"):
        env.reset(options={"replication": 2})
    env.close()


def test_an_edit_to_the_grid_does_not_change_the_scenario_unnoticed(tmp_path: Path) -> None:
    path = tmp_path / "grid.toml"
    path.write_text('protocol = "policy"\nnodes = 10')
    with gymnasium.make(NAME, grid=path) as env:
        env.reset(seed=2)
        path.write_text('protocol = "policy"\nnodes = 11')
        env.reset()
        for _ in ("another seed", "a new start of the program"):
            with pytest.raises(manetsweep.GridError, match="has changed"):
                env.reset(seed=3)
        path.write_text('protocol = "policy"\nnodes = 10  # as before')
        env.reset(seed=3)


def test_a_copy_is_an_environment_of_its_own() -> None:
    with make(set={"duration": 4}) as env:
        with copy.deepcopy(env) as copied, pickle.loads(pickle.dumps(env)) as loaded:
            digests = {last_run(copied)["digest"], last_run(loaded)["digest"]}
        assert digests == {last_run(env)["digest"]}


def test_bad_input_is_refused() -> None:
    with pytest.raises(manetsweep.GridError, match="one point, but this one has 2"):
        make({"nodes": [10, 20]})
    with pytest.raises(manetsweep.GridError, match='needs protocol = "policy"'):
        gymnasium.make_vec(NAME, num_envs=2, grid=GRID | {"protocol": "aodv"})
    with pytest.warns(UserWarning, match="olsr.ttl"):
        env = make({"olsr.ttl": 3}).unwrapped
    with pytest.raises(gymnasium.error.ResetNeeded):
        env.step(0)
    with pytest.raises(ValueError, match="only the option 'replication'"):
        env.reset(options={"replicate": 1})
    env.reset()
    for action in (-1, 16, 0.5, [0, 1]):
        with pytest.raises(ValueError, match="action"):
            env.step(action)
    env.close()
    with pytest.raises(RuntimeError, match="closed"):
        env.reset()


def test_files_agree_with_the_safetensors_library(tmp_path: Path) -> None:
    (w0, b0), (w1, b1) = random_layers(np.float32)
    ours, theirs = tmp_path / "ours.safetensors", tmp_path / "theirs.safetensors"
    manetsweep.save_policy([(np.asfortranarray(w0), b0), (w1.astype(np.float64), b1.tolist())], ours)
    loaded = safetensors.numpy.load_file(ours)
    for name, tensor in {"0.weight": w0, "0.bias": b0, "1.weight": w1, "1.bias": b1}.items():
        assert np.array_equal(loaded.pop(name), tensor)

    # These are the names in the state_dict of a torch.nn.Sequential.
    safetensors.numpy.save_file({"0.weight": w0, "0.bias": b0, "2.weight": w1, "2.bias": b1}, theirs, {"by": "a test"})
    runs = manetsweep.run(GRID, set={"policy.file": [ours, theirs], "replications": 1}, out=tmp_path / "out").runs
    assert len(runs) == 2 and runs["digest"].nunique() == 1

    manetsweep.save_policy([(w0, None)], ours)
    assert list(safetensors.numpy.load_file(ours)) == ["0.weight"]

    manetsweep.save_policy([(w0.T, b0)], ours)
    with pytest.raises(manetsweep.GridError, match=r'policy.file: .*ours.safetensors: "0.weight" has the shape \[11 16\]'):
        manetsweep.run(GRID, set={"policy.file": ours}, out=tmp_path / "bad")


def program_of(env: Any) -> int:
    return int(env.unwrapped._episodes.server._process.pid)


def is_running(pid: int) -> bool:
    try:
        return "(zombie)" not in Path(f"/proc/{pid}/status").read_text()
    except (FileNotFoundError, ProcessLookupError):
        return False


def test_closing_or_dropping_an_environment_ends_its_program() -> None:
    closed, dropped = make(), make()
    programs = [program_of(closed), program_of(dropped)]
    assert all(map(is_running, programs))
    closed.close()
    del dropped
    assert not any(map(is_running, programs))


def test_killing_python_ends_the_program_in_the_middle_of_a_step() -> None:
    endless = GRID | {"traffic.flows": 0, "duration": 1e6, "nodes": 300, "mobility.max_speed": 1}
    script = f"""
import gymnasium, manetsweep, threading
env = gymnasium.make({NAME!r}, grid={endless!r})
threading.Timer(0.3, print, [env.unwrapped._episodes.server._process.pid], dict(flush=True)).start()
env.reset()
"""
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE) as python:
        assert python.stdout
        program = int(python.stdout.readline())
        assert is_running(program)
        python.kill()
    wait_until(lambda: not is_running(program), "the program ends", seconds=20)


def test_the_programs_death_is_an_error_with_its_message() -> None:
    with make() as env:
        env.reset()
        os.kill(program_of(env), signal.SIGKILL)
        with pytest.raises(RuntimeError, match="killed by signal 9"):
            env.step(0)
        env.reset()  # which starts it again
        os.kill(program_of(env), signal.SIGABRT)
        wait_until(lambda: not is_running(program_of(env)), "the program ends")
        with pytest.raises(RuntimeError, match="SIGABRT: abort"):
            env.step(0)
