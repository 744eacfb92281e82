"""Programs and grids that the interop tests share."""

import os
from collections.abc import Iterator
from pathlib import Path

import pytest
from browser import chromium
from harness import ROOT, SMALL_GRID, SWEEP, run
from playwright.sync_api import Browser


@pytest.fixture(scope="module")
def browser() -> Iterator[Browser]:
    with chromium() as started:
        yield started


@pytest.fixture
def grid(tmp_path: Path) -> Path:
    path = tmp_path / "small.toml"
    path.write_text(SMALL_GRID)
    return path


def build_troubled(folder: Path, tags: str) -> Path:
    run("go", "build", "-tags", tags, "-o", folder / "sweep", "./interop/testdata/troubled", cwd=ROOT,
        env={"CGO_ENABLED": "0"})
    return folder / "sweep"


@pytest.fixture(scope="session")
def troubled(tmp_path_factory: pytest.TempPathFactory) -> Path:
    """Sweep with the protocol "troubled", whose runs can be made to take a given time."""
    return build_troubled(tmp_path_factory.mktemp("troubled"), "")


@pytest.fixture(scope="session")
def mortal(tmp_path_factory: pytest.TempPathFactory) -> Path:
    """The same program, but it commits all the time, and dies at the step that SWEEP_DIE_AT_STEP gives."""
    return build_troubled(tmp_path_factory.mktemp("mortal"), "faults")


@pytest.fixture
def package(monkeypatch: pytest.MonkeyPatch) -> None:
    """The checkout's Python package finds the checkout's program, here and in any Python that a test starts."""
    monkeypatch.setenv("PATH", str(SWEEP.parent), prepend=os.pathsep)
    monkeypatch.setenv("PYTHONPATH", str(ROOT / "python"))
