"""Opens the viewer's pages in the Chromium that is installed."""

from __future__ import annotations

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import pandas as pd
from harness import SWEEP, run
from playwright.sync_api import Browser, Page, sync_playwright

FLAGS = ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
         "--disable-component-update", "--disable-sync"]


@contextmanager
def chromium() -> Iterator[Browser]:
    path = shutil.which("chromium") or shutil.which("chromium-browser")
    assert path, "chromium is not on the PATH"
    with sync_playwright() as playwright:
        # Chromium does not start as root with its sandbox.
        browser = playwright.chromium.launch(executable_path=path, args=FLAGS, chromium_sandbox=os.geteuid() != 0)
        yield browser
        browser.close()


def study(folder: Path, grid: str) -> pd.DataFrame:
    (folder / "grid.toml").write_text(grid)
    run(SWEEP, "--grid", folder / "grid.toml", "--out", folder / "results")
    return pd.read_parquet(folder / "results" / "runs")


def view(folder: Path, run_id: str, *flags: str) -> Path:
    run(SWEEP, "view", "--out", folder / "run.html", *flags, folder / "results", run_id)
    return folder / "run.html"


@contextmanager
def viewing(browser: Browser, path: Path, width: int = 1280) -> Iterator[Page]:
    """Gives a page that is ready, and fails if it logs anything or asks for anything but its own file."""
    page = browser.new_page(viewport={"width": width, "height": 780}, offline=True)
    page.set_default_timeout(120_000)
    complaints: list[str] = []
    requests: list[str] = []
    page.on("console", lambda message: complaints.append(message.text))
    page.on("pageerror", lambda error: complaints.append(str(error)))
    page.on("request", lambda request: requests.append(request.url))
    page.goto(path.as_uri())
    page.locator("#layers label, #alert:visible").first.wait_for()
    settle(page)
    yield page
    page.close()
    assert not complaints, complaints
    assert requests == [path.as_uri()], requests


def settle(page: Page) -> None:
    """Waits until the page has drawn what it was last asked to."""
    page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")


def seek(page: Page, seconds: float) -> None:
    page.fill("#time", str(seconds))
    page.locator("#time").blur()
    settle(page)
