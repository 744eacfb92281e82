"""After any fault pandas reads the folder, and running again ends with exactly the rows of a clean run."""

import itertools
import os
import random
import shutil
import signal
import subprocess
import tempfile
import time
from pathlib import Path

import pytest
from harness import SWEEP, Word, assert_readable, assert_rows, read_all, run, start, wait_until

# What the file system answers to flock: the truth, yes to everyone as across GPFS's nodes, or Cray DVS's error.
LOCKS = {"working": None, "local": "retval=0", "failing": "error=524"}


def under(locks: str) -> tuple[str, ...]:
    """Returns the words that run a command with such locks. It remains the child of its caller."""
    if not LOCKS[locks]:
        return ()
    return ("strace", "-D", "-f", "--seccomp-bpf", "-o", os.devnull, "-e", "trace=flock", "-e",
            f"inject=flock:{LOCKS[locks]}")


def on(machine: str, **steps: int) -> tuple[str, ...]:
    """Returns the words that run the mortal program as if on another node, and stop or kill it at a step."""
    return ("env", f"SWEEP_MACHINE={machine}", *(f"SWEEP_{what.upper()}_AT_STEP={n}" for what, n in steps.items()))


def stands_still(process: subprocess.Popen[str]) -> bool:
    """Waits until a process has stopped or ended."""
    found = os.waitid(os.P_PID, process.pid, os.WSTOPPED | os.WEXITED | os.WNOWAIT)
    return found is not None and found.si_code == os.CLD_STOPPED


def snapshot(folder: Path) -> dict[Path, int]:
    return {path: path.stat().st_mtime_ns for path in [folder, *folder.rglob("*")]}


def napping(nap: float, replications: int) -> tuple[str, ...]:
    """Options that make a grid's runs take a known time, whatever the machine."""
    return ("--set", "protocol=troubled", "--set", f"troubled.nap={nap}", "--set", f"replications={replications}")


@pytest.mark.parametrize("locks", LOCKS)
def test_sigkill_at_random_moments(grid: Path, mortal: Path, troubled: Path, tmp_path: Path, locks: str) -> None:
    """A sweep and a compaction are killed together, 34 times for each kind of lock."""
    study: list[Word] = ["--grid", grid, *napping(0.04, 60)]
    run(troubled, *study, "--out", tmp_path / "clean", "--workers", 32)
    clean, chance = read_all(tmp_path / "clean"), random.Random(locks)
    kills = partial = 0
    for attempt in itertools.count():
        out = tmp_path / f"out{attempt}"
        latest = 0.4 * max(1, attempt - 2)  # on a busy machine, early kills would all come before the first commit
        for _ in range(10):
            shard = chance.choice(["0/1", "0/2", "1/2", "2/3"])
            process = start(*under(locks), mortal, *study, "--out", out, "--workers", 2, "--shard", shard)
            time.sleep(chance.uniform(0, latest))
            merger = start(*under(locks), mortal, "compact", out)
            time.sleep(chance.uniform(0, 0.2))
            for victim in (process, merger):
                os.killpg(victim.pid, signal.SIGKILL)  # with strace, which may have only half started
                victim.communicate()
            assert process.returncode in (0, -signal.SIGKILL) and merger.returncode in (0, 1, 2, -signal.SIGKILL)
            kills += process.returncode == -signal.SIGKILL
            partial += 0 < assert_readable(out, clean) < len(clean["runs"])
        run(*under(locks), troubled, *study, "--out", out, "--workers", 32)
        assert_rows(out, clean)
        assert not (out / "set-aside").exists()
        if kills >= 34 and partial >= 5:
            break


@pytest.mark.parametrize("extending", [False, True])
def test_sigkill_between_each_two_steps(grid: Path, mortal: Path, tmp_path: Path, extending: bool) -> None:
    """The steps are those of making a folder and of a commit, or of giving stored parts new columns."""
    study = ("--grid", grid, "--set", "protocol=aodv,oracle,troubled")
    run(mortal, *study, "--out", tmp_path / "clean")
    clean, base = read_all(tmp_path / "clean"), tmp_path / "base"
    base.mkdir()
    if extending:
        for shard in ("0/2", "1/2"):
            run(SWEEP, "--grid", grid, "--out", base, "--shard", shard)
    for step in itertools.count(1):
        out = shutil.copytree(base, tmp_path / f"out{step}")
        ended = subprocess.run([mortal, *study, "--out", out, "--quiet"], check=False,
                               env=os.environ | {"SWEEP_DIE_AT_STEP": str(step)})
        if ended.returncode == 0:
            break
        assert ended.returncode == -signal.SIGKILL
        assert assert_readable(out, clean) >= (24 if extending else 0)
        assert run(mortal, *study, "--out", out, "--quiet").stderr == ""
        assert_rows(out, clean)
    assert step > 15


def test_sigkill_between_each_two_steps_of_a_merge(grid: Path, mortal: Path, tmp_path: Path) -> None:
    """The kinds of lock take turns."""
    base = tmp_path / "base"
    for shard in ("0/2", "1/2"):
        run(SWEEP, "--grid", grid, "--out", base, "--shard", shard)
    clean, exported = read_all(base), run(SWEEP, "export", "--table", "nodes", base).stdout
    for step, locks in zip(itertools.count(1), itertools.cycle(LOCKS)):
        out = shutil.copytree(base, tmp_path / f"out{step}")
        ended = subprocess.run([*under(locks), mortal, "compact", out], check=False,
                               env=os.environ | {"SWEEP_DIE_AT_STEP": str(step)})
        if ended.returncode == 0:
            break
        assert ended.returncode == -signal.SIGKILL
        assert_readable(out, clean)
        assert run(SWEEP, "export", "--table", "nodes", out).stdout == exported
        if step % 2:
            run(*under(locks), SWEEP, "compact", out)
            assert len(list(out.glob("*/part-*"))) == 4
        else:
            assert "nothing to do" in run(*under(locks), SWEEP, "--grid", grid, "--out", out, "--shard", "1/2").stderr
        assert_rows(out, clean)
    assert step > 15


@pytest.mark.parametrize("work", ["sweep", "compact"])
def test_a_process_wakes_up_after_another_node_took_over(grid: Path, mortal: Path, tmp_path: Path, work: str) -> None:
    """It stands still at each step in turn. The other node has the same shard, or an overlapping one."""
    study, base = (mortal, "--grid", grid, "--quiet"), tmp_path / "base"
    run(*study, "--out", tmp_path / "clean")
    clean = read_all(tmp_path / "clean")
    run(*study, "--out", base, "--shard", "1/2")
    run(*study, "--out", base, "--shard", "0/2", "--set", "replications=2")
    takeovers = 0
    for step, locks in zip(itertools.count(1), itertools.cycle(LOCKS)):
        out = shutil.copytree(base, tmp_path / f"out{step}")
        command = (*study, "--out", out, "--shard", "0/2") if work == "sweep" else (mortal, "compact", out)
        sleeper = start(*on("a", stop=step), *command)
        if not stands_still(sleeper):
            sleeper.communicate()
            break
        other = (*on("b"), *under(locks))
        said = run(*other, *study, "--out", out, "--shard", "0/2" if step % 2 else "0/1").stderr
        said += run(*other, mortal, "compact", out).stderr
        takeovers += "taking over" in said
        sleeper.send_signal(signal.SIGCONT)
        _, said = sleeper.communicate(timeout=60)
        assert sleeper.returncode == 0 or work == "compact" and "taken over" in said, said
        assert_rows(out, clean)
        assert not (out / "set-aside").exists()
    assert takeovers >= 6


@pytest.mark.parametrize("locks", LOCKS)
def test_a_shard_is_started_on_two_nodes(grid: Path, mortal: Path, tmp_path: Path, locks: str) -> None:
    """The second waits for as long as the first lives, here longer than it would for a silent one."""
    study: list[Word] = ["--grid", grid, *napping(0.4, 10), "--out", tmp_path / "out"]
    first = start(*on("a"), *under(locks), mortal, *study, "--shard", "0/2", "--workers", 1)
    assert first.stderr and "10 runs to do" in first.stderr.readline()
    second = run(*on("b"), *under(locks), mortal, *study, "--shard", "0/2")
    _, said = first.communicate(timeout=60)
    assert first.returncode == 0 and "warning" not in said
    assert "waiting for shard 0/2" in second.stderr and "nothing to do" in second.stderr
    assert len(set(runs := list(read_all(tmp_path / "out")["runs"]["run_id"]))) == len(runs) == 10


def test_status_only_reads(grid: Path, mortal: Path) -> None:
    """Shard 0 runs here, 1 on another node, 2 was killed on another node, and 3 here."""
    with tempfile.TemporaryDirectory() as name:
        out, program = Path(name) / "out", shutil.copy(mortal, name)
        os.chmod(name, 0o755)
        shards = [start(*on(machine), mortal, "--grid", grid, *napping(100, 4), "--out", out, "--shard", f"{k}/4")
                  for k, machine in enumerate(["", "a", "b", ""])]
        try:
            for shard in shards:
                assert shard.stderr and any(" to do" in line for line in shard.stderr)
            for shard in shards[2:]:
                shard.kill()
                shard.wait()

            def states(user: str | None) -> list[str]:
                said = subprocess.check_output([program, "status", out], text=True, user=user)
                return [line.split()[3] for line in said.splitlines() if line[1:4] == "/4 "]

            assert states("nobody" if os.geteuid() == 0 else None) == ["running", "running", "unknown", "stopped"]
            for shard in shards[:2]:
                shard.send_signal(signal.SIGSTOP)
                assert stands_still(shard)
            before = snapshot(out)
            assert states(None) == ["running", "unknown", "unknown", "stopped"]
            assert snapshot(out) == before
        finally:
            for shard in shards:
                shard.kill()
                shard.communicate()


@pytest.mark.parametrize("sent", [signal.SIGTERM, signal.SIGINT])
def test_a_signal_saves_the_finished_runs(grid: Path, troubled: Path, tmp_path: Path, sent: signal.Signals) -> None:
    """The first two points take no time. The signal comes while both workers are deep in the next runs."""
    out = tmp_path / "out"
    study = (troubled, "--grid", grid, "--set", "mobility.max_speed=5", "--set", "protocol=troubled")
    process = start(*study, "--out", out, "--workers", 2, "--set", "troubled.nap=[0, 0.001, 100]")
    wait_until(lambda: list(out.glob(".locks/0of1.*/open-*")) or list(out.glob("series/part-*")), "runs have finished")
    time.sleep(0.5)
    process.send_signal(sent)
    _, said = process.communicate(timeout=5)
    assert process.returncode == 128 + sent
    assert "12 finished runs saved" in said
    run(*study, "--set", "troubled.nap=[0, 0.001]", "--out", tmp_path / "clean")
    assert_rows(out, read_all(tmp_path / "clean"))


def test_the_second_of_two_sweeps_waits(grid: Path, troubled: Path, tmp_path: Path) -> None:
    study: list[Word] = [troubled, "--grid", grid, *napping(0.1, 10)]
    run(*study, "--out", tmp_path / "clean", "--workers", 20)
    for name, second in {"same": "0/2", "overlapping": "0/3"}.items():
        out = tmp_path / name
        first = start(*study, "--out", out, "--shard", "0/2", "--workers", 1)
        assert first.stderr and "10 runs to do" in first.stderr.readline()
        first.send_signal(signal.SIGSTOP)
        waiter = start(*study, "--out", out, "--shard", second, "--workers", 20)
        assert waiter.stderr and "waiting for shard 0/2" in waiter.stderr.readline()
        run(*study, "--out", out, "--shard", "1/2", "--workers", 20)
        assert "0/2    0     10       running" in run(troubled, "status", out).stdout
        first.kill()
        first.communicate()
        waiter.communicate(timeout=60)
        assert waiter.returncode == 0
        run(*study, "--out", out, "--workers", 20)
        assert_rows(out, read_all(tmp_path / "clean"))


def test_many_shards_start_together(grid: Path, tmp_path: Path) -> None:
    run(SWEEP, "--grid", grid, "--out", tmp_path / "clean")
    shards = [*(f"{k}/5" for k in range(5)), "3/5", "0/1", "1/2"]
    processes = [start(SWEEP, "--grid", grid, "--out", tmp_path / "out", "--shard", shard) for shard in shards]
    for process in processes:
        _, said = process.communicate(timeout=120)
        assert process.returncode == 0, said
    assert_rows(tmp_path / "out", read_all(tmp_path / "clean"))


@pytest.mark.parametrize("kilobytes", [4, 120, 260, 400])
def test_a_full_disk(grid: Path, tmp_path: Path, kilobytes: int) -> None:
    """The disk is a small tmpfs, mounted where only this test sees it. Shard after shard fills it."""
    private: tuple[Word, ...] = ("unshare", "--map-root-user", "--mount")
    if subprocess.run([*map(str, private), "true"], check=False).returncode:
        pytest.skip("cannot make a mount namespace")
    (tmp_path / "disk").mkdir()
    script = """mount -t tmpfs -o size="$1"k tmpfs disk || exit 99
        for k in 0 1 2 3 4 5; do "$2" --grid "$3" --out disk/out --quiet --shard $k/6 || { status=$?; break; }; done
        cp -R disk/out out && exit "${status-0}" """
    full = run(*private, "sh", "-c", script, "sh", kilobytes, SWEEP, grid, cwd=tmp_path, status=1)
    assert "cannot write results to disk/out" in full.stderr and "no space left on device" in full.stderr

    run(SWEEP, "--grid", grid, "--out", tmp_path / "clean")
    clean = read_all(tmp_path / "clean")
    assert_readable(tmp_path / "out", clean)
    run(SWEEP, "--grid", grid, "--out", tmp_path / "out")
    assert_rows(tmp_path / "out", clean)


def test_a_folder_that_cannot_be_written(grid: Path) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        program, grid = shutil.copy(SWEEP, folder), Path(shutil.copy(grid, folder))
        folder.chmod(0o555)
        done = subprocess.run([program, "--grid", grid, "--out", folder / "out"], capture_output=True, text=True,
                              check=False, user="nobody" if os.geteuid() == 0 else None)
    assert done.returncode == 1
    assert f"cannot write results to {folder / 'out'}" in done.stderr and "permission denied" in done.stderr
