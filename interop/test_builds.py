"""The archives, the wheels, make install and pip install work outside the checkout, and every build gives the same rows."""

import json
import os
import platform
import shutil
import sys
import sysconfig
import tarfile
import zipfile
from pathlib import Path

import pytest
from harness import ROOT, SWEEP, TABLES, Word, run

pytestmark = pytest.mark.skipif((platform.system(), platform.machine()) != ("Linux", "x86_64"),
                                reason="the builds are run on Linux for amd64")

# Each takes a minute to compile, so CI leaves out the one that it could not run.
PLATFORMS = os.environ.get("PLATFORMS", "linux-amd64 linux-arm64 darwin-arm64").split()

# Between them, these points take every model and every branch that computes with floats.
VARIED_GRID = """
replications = 2
duration = 25
nodes = [14, 70]
width = [700, 1500]
height = 400
ns2_quirks = [false, true]
zip = [["nodes", "width", "ns2_quirks", "mobility.start", "mobility.pause", "traffic.model", "radio.model",
        "energy.overhearing", "energy.idle_power"]]
mobility = { max_speed = 25, start = ["steady", "uniform"], pause = [1.5, 0] }
traffic = { model = ["cbr", "poisson"], flows = 5, rate = 6, start_max = 3 }
radio.model = ["two-ray", "free-space"]
energy = { initial_min = 1, initial_max = 8, overhearing = ["sensed", "decoded"], idle_power = [0, 0.01] }
output = { tables = ["runs", "flows", "nodes", "series"], interval = 5 }
"""

# And these take the other link layers, movement models and transports, in three dimensions.
MODERN_GRID = """
protocol = ["olsr", "gpsr", "mar", "policy"]
policy.file = "trained.safetensors"
replications = 1
duration = 20
nodes = 12
width = 500
height = 300
depth = 80
zip = [["mac.standard", "radio.model", "radio.fading", "radio.tx_dbm", "mobility.model", "traffic.model"]]
mac.standard = ["802.11a", "802.11b", "802.11g", "802.11p", "ideal"]
radio.model = ["log-distance", "two-ray", "free-space", "log-distance", "two-ray"]
radio.fading = ["nakagami", "none", "shadowing", "nakagami", "none"]
radio.tx_dbm = [36, 12, 13, 37, 16]
mobility.model = ["gauss-markov", "random-direction", "manhattan", "group", "random-waypoint"]
mobility.position_error = 5
traffic = { model = ["cbr", "tcp", "poisson", "cbr", "cbr"], flows = 2, start_min = 16, start_max = 18 }
output = { tables = ["runs", "flows", "nodes", "series", "positions"], interval = 5 }
"""


@pytest.fixture(scope="module")
def unpacked(tmp_path_factory: pytest.TempPathFactory) -> dict[str, Path]:
    """The program of each platform, from the archives of make dist. The wheels lie beside their folders."""
    folder = tmp_path_factory.mktemp("dist")
    run("make", "dist", f"DIST={folder}", "VERSION=test", f"PLATFORMS={' '.join(PLATFORMS)}", cwd=ROOT)
    for archive in folder.glob("*.tar.gz"):
        with tarfile.open(archive) as files:
            files.extractall(folder, filter="data")
    return {name: folder / f"sweep-test-{name}" / "sweep" for name in PLATFORMS}


def without_program(folder: Path, table: str) -> str:
    """Exports a table without the hash of the program, in which builds must differ."""
    text = run(SWEEP, "export", "--table", table, folder).stdout
    return text.replace(json.loads((folder / "study.json").read_text())["builds"][0]["hash"], "")


def exported(program: list[Word], folder: Path, workers: int) -> list[str]:
    """Runs every protocol that the program has, and returns its whole tables."""
    protocols = [row.split(",")[0] for row in run(*program, "list", "protocols", "--format=csv").stdout.splitlines()[1:]]
    folder.mkdir()
    (folder / "grid.toml").write_text(f"protocol = {protocols}{VARIED_GRID}")
    run(*program, "--grid", folder / "grid.toml", "--out", folder / "out", "--workers", workers)
    tables = [without_program(folder / "out", table) for table in TABLES]
    assert tables[0].count("\n") == 1 + 4 * len(protocols)
    (folder / "modern.toml").write_text(MODERN_GRID)
    shutil.copy(ROOT / "benchmarks" / "testdata" / "trained.safetensors", folder)
    run(*program, "--grid", folder / "modern.toml", "--out", folder / "modern", "--workers", workers)
    return tables + [without_program(folder / "modern", table) for table in ("runs", "positions")]


def test_rows_are_the_same_on_every_cpu(unpacked: dict[str, Path], tmp_path: Path) -> None:
    v1 = exported([unpacked["linux-amd64"]], tmp_path / "v1", workers=1)
    assert exported([SWEEP], tmp_path / "workers", workers=7) == v1
    assert exported(["qemu-aarch64", unpacked["linux-arm64"]], tmp_path / "arm64", workers=2) == v1
    for name, switches in {"avx2": "cpu.avx512f=off", "portable": "cpu.avx512f=off,cpu.avx2=off"}.items():
        assert exported(["env", f"GODEBUG={switches}", SWEEP], tmp_path / name, workers=2) == v1

    v3: list[Word] = [tmp_path / "sweep-v3"]
    run("go", "build", "-o", v3[0], "./cmd/sweep", cwd=ROOT, env={"GOAMD64": "v3", "CGO_ENABLED": "0"})
    if "avx2" not in Path("/proc/cpuinfo").read_text():
        v3 = ["qemu-x86_64", "-cpu", "max", *v3]
    assert exported(v3, tmp_path / "v3", workers=2) == v1


@pytest.mark.parametrize(("package", "tests", "witness"), [
    ("kernel/internal/ns2/radio", "Plain|Freeze", "TestFastChannelEqualsPlain"),
    ("kernel/internal/geometry", "Plain|Exactly", "TestPathsEqualPlainSearch"),
    ("kernel/internal/wifi/propagation", "VectorPath", "TestVectorPathsEqualPortable"),
    ("kernel/internal/wifi", "Agrees", "TestLayerAgreesWithItsPlainVersion"),
    ("protocols/dsr/internal/pathcache", "(TieredEqualsPlain|Rated)$/vector", "TestRated/vector"),
    ("protocols", "TestDigests(OnTheStandards)?$/^dsr$", "TestDigests/dsr"),
])
def test_neon_equals_the_plain_versions(package: str, tests: str, witness: str) -> None:
    """Emulation is slow, so only the tests that tell most about the assembly run. DSR uses all of it."""
    done = run("go", "test", "-trimpath", "-vet=off", "-exec", "qemu-aarch64", "-v", "-run", tests, f"./{package}",
               cwd=ROOT, env={"GOARCH": "arm64", "CGO_ENABLED": "0"})
    assert f"--- PASS: {witness} " in done.stdout


def init_and_run(program: Path, folder: Path) -> None:
    folder.mkdir()
    run(program, "init", cwd=folder)
    run(program, "--grid", "speeds.toml", "--set", "replications=2", "--set", "duration=15", cwd=folder)
    assert ", 0 missing" in run(program, "status", "results/speeds", cwd=folder).stdout


def test_an_archive_works_alone(unpacked: dict[str, Path], tmp_path: Path) -> None:
    init_and_run(unpacked["linux-amd64"], tmp_path / "work")
    assert "version test" in run(unpacked["linux-amd64"], "--version").stdout
    assert b"/ld-linux" not in unpacked["linux-amd64"].read_bytes()[:4096], "it asks for a dynamic loader"
    if "darwin-arm64" in unpacked:
        assert unpacked["darwin-arm64"].read_bytes()[:8] == bytes.fromhex("cffaedfe0c000001"), "not arm64 Mach-O"


def test_an_archive_has_a_notice_for_each_module_in_its_program(unpacked: dict[str, Path]) -> None:
    for program in unpacked.values():
        built_from = [line.split() for line in run("go", "version", "-m", program).stdout.splitlines()]
        modules = {" ".join(words[1:3]) for words in built_from if words[0] == "dep"} | {f"Go {built_from[0][1]}"}
        assert len(modules) > 10
        assert modules <= set((program.parent / "NOTICES.txt").read_text(errors="replace").splitlines())


def test_install_from_a_clone(tmp_path: Path) -> None:
    if not (ROOT / ".git").exists():
        pytest.skip("this is not a git checkout")
    run("git", "clone", "--quiet", ROOT.as_uri(), tmp_path / "clone")
    run("make", "install", f"PREFIX={tmp_path / 'my tools'}", cwd=tmp_path / "clone")
    os.rename(tmp_path / "clone", tmp_path / "gone")
    init_and_run(tmp_path / "my tools" / "bin" / "sweep", tmp_path / "work")


def new_environment(folder: Path) -> Path:
    """Returns the Python of a new virtual environment. It has no pip, which is slow to install: see pip_install."""
    run(sys.executable, "-m", "venv", "--without-pip", folder / "venv")
    return folder / "venv" / "bin" / "python"


def pip_install(python: Path, *words: Word, env: dict[str, str] | None = None) -> None:
    run(sys.executable, "-m", "pip", "--python", python, "install", "--no-compile", *words, cwd=python.parent, env=env)


def use_package_and_command(python: Path, folder: Path) -> None:
    init_and_run(python.parent / "sweep", folder)
    script = """
import gymnasium, importlib.resources, manetsweep, sys
assert manetsweep.__file__.startswith(sys.prefix) and (importlib.resources.files(manetsweep) / "py.typed").is_file()
gymnasium.make("manetsweep/Routing-v0", grid={"protocol": "policy"}).reset()
print(len(manetsweep.run({"protocol": "aodv", "duration": 5, "replications": 3}, out="out").runs))
"""
    assert run(python, "-I", "-c", script, cwd=folder, env={"PATH": ""}).stdout == "3\n"


def test_a_wheel_needs_no_go(unpacked: dict[str, Path], tmp_path: Path) -> None:
    dist = unpacked["linux-amd64"].parent.parent
    assert len(list(dist.glob("*.whl"))) == len(PLATFORMS)
    (wheel,) = dist.glob("*linux*x86_64.whl")
    assert any(name.endswith("/NOTICES.txt") for name in zipfile.ZipFile(wheel).namelist())
    python = new_environment(tmp_path)
    pip_install(python, "--constraint", ROOT / ".ci" / "requirements.txt", f"{wheel}[learn]", env={"PATH": ""})
    use_package_and_command(python, tmp_path / "work")


@pytest.mark.parametrize("source", [str(ROOT), f"git+{ROOT.as_uri()}"], ids=["checkout", "git"])
def test_pip_installs_from_the_source(source: str, tmp_path: Path) -> None:
    if source.startswith("git+") and not (ROOT / ".git").exists():
        pytest.skip("this is not a git checkout")
    python = new_environment(tmp_path)
    # The wheel's test installs the dependencies. Here it is quicker to borrow them.
    pip_install(python, "--no-deps", source)
    (site,) = (tmp_path / "venv").glob("lib/*/site-packages")
    (site / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    use_package_and_command(python, tmp_path / "work")
