"""Drives the pages of `sweep view` in headless Chromium."""

import json
from pathlib import Path

import pandas as pd
import pytest
from browser import seek, settle, study, view, viewing
from harness import SWEEP, run
from playwright.sync_api import Browser, Page, expect

RELAY = "</script><img src=x onerror=console.error(1)>"
TRACE_FILE = "<b id=bold>&amp;<!--1.csv"

# The only path is a - relay - b. From 10 s on, b flies off; `late` is there from 5 s to about 8 s.
MOVES = f"""time,id,x,y,z
0,a,0,0,0
0,{RELAY},200,0,50
0,b,400,0,0
5,late,0,400,0
8,late,0,450,0
10,b,400,0,0
20,b,600,0,0
20,a,0,0,0
20,{RELAY},200,0,50
"""


@pytest.fixture(scope="module")
def chain(tmp_path_factory: pytest.TempPathFactory) -> Path:
    """The page of a run whose movement is the first of a set of files."""
    folder = tmp_path_factory.mktemp("chain")
    (folder / TRACE_FILE).write_text(MOVES)
    (folder / "flows.csv").write_text("source,destination,start\na,b,1\n")
    runs = study(folder, f"""
        protocol = "aodv"
        replications = 1
        duration = 20
        mobility.file = {json.dumps(TRACE_FILE.replace("1", "*"))}
        traffic.file = "flows.csv"
        energy = {{ initial_min = 5, initial_max = 5 }}
        """)
    return view(folder, runs["run_id"][0])


def clock(page: Page) -> float:
    return float(page.input_value("#time"))


def picture(page: Page) -> str:
    return str(page.evaluate("document.getElementById('stage').toDataURL()"))


def click_on_field(page: Page, wanted: str) -> None:
    """Clicks, with the mouse, the last drawn of the things for which a condition on `choice` holds."""
    target = page.evaluate(f"player.stage.targets.findLast(({{ choice }}) => {wanted})")
    page.click("#stage", position={"x": target["x"], "y": target["y"]})
    settle(page)


def test_play_pause_and_seek(browser: Browser, chain: Path) -> None:
    with viewing(browser, chain) as page:
        start = picture(page)
        page.select_option("#speed", "0.5")
        page.click("#play")
        expect(page.locator("#time")).not_to_have_value("0.000", timeout=60_000)
        page.keyboard.press("Space")
        settle(page)
        paused = clock(page)
        settle(page)
        assert clock(page) == paused > 0

        width = page.evaluate("document.getElementById('seek').clientWidth")
        page.click("#seek", position={"x": 0.75 * width, "y": 20})
        settle(page)
        assert clock(page) == pytest.approx(15, abs=0.1)
        assert picture(page) != start

        page.select_option("#speed", "100")
        page.click("#play")
        expect(page.locator("#time")).to_have_value("20.000", timeout=60_000)
        expect(page.locator("#play")).to_have_text("Play")


def test_a_lost_packet_tells_its_hops_and_its_end(browser: Browser, chain: Path) -> None:
    with viewing(browser, chain) as page:
        # b is 250 m from the relay at 10 + (sqrt(250² - 50²) - 200) / 20 = 12.25 s.
        seek(page, 12)
        assert page.evaluate("player.film.endedBy(player.focus.losses, player.time)") == 0
        seek(page, 13)
        click_on_field(page, "choice.packet === player.focus.losses[0]")
        assert 12.24 < clock(page) < 12.6
        away = ((200 + 20 * (clock(page) - 10)) ** 2 + 50**2) ** 0.5
        told = page.inner_text("#detail")
        assert f"the link from {RELAY} failed: b was {away:.1f}".removesuffix(".0") in told
        assert "beyond the range of 250 m" in told
        assert f"a → {RELAY} in " in told
        assert f"{RELAY} → b failed after 7 RTS" in told


def test_nodes_have_names_heights_batteries_and_absences(browser: Browser, chain: Path) -> None:
    with viewing(browser, chain) as page:
        for seconds, present in (4, 3), (6, 4), (19, 3):
            seek(page, seconds)
            assert page.evaluate("player.stage.present.length") == present
        click_on_field(page, "choice.node === 1")
        assert page.inner_text("#detail h2").startswith(f"{RELAY} (node 1)")
        assert "z = 50 m" in page.inner_text("#facts")
        assert "J left of 5.00 J" in page.inner_text("#facts")

        before = picture(page)
        page.drag_and_drop("#stage", "#stage",
                           source_position={"x": 300, "y": 100}, target_position={"x": 400, "y": 130})
        settle(page)
        assert picture(page) != before

        assert f"({TRACE_FILE})" in page.inner_text("#about")
        assert page.locator("img, #bold").count() == 0


# Describes every packet and draws many instants, so that no kind of step or cause goes untried.
TOUR = """() => {
  const { film } = player;
  const narrator = new Narrator(film);
  const texts = [];
  for (let packet = 0; packet < film.packets.rows; packet++) {
    texts.push(narrator.verdict(packet), ...narrator.story(packet).map((line) => line.text));
    const [path, [source, destination]] = [film.path(packet), film.ends(packet)];
    if (path[0] !== source || film.fate(packet) === "delivered" && path.at(-1) !== destination) return [`path ${path}`];
  }
  for (const box of document.querySelectorAll("#layers input:not(:checked)")) box.click();
  for (let step = 0; step <= 10; step++) {
    player.seek(film.from + step / 10 * (film.to - film.from));
    player.frame(0);
  }
  return texts.filter((text) => /undefined|NaN|null|-\\d/.test(text));
}"""


@pytest.mark.parametrize("protocol, settings", [
    ("dsr", 'traffic.model = "tcp"\nwarmup = 5'),
    ("olsr", 'mac.standard = "802.11g"\nradio = { tx_dbm = 30, fading = "nakagami" }\ndepth = 100'),
    ("aomdv", 'mac.standard = "ideal"\nenergy = { initial_min = 0.5, initial_max = 3 }'),
])
def test_counts_are_those_of_the_runs_table(browser: Browser, tmp_path: Path, protocol: str, settings: str) -> None:
    row = study(tmp_path, f"""
        protocol = "{protocol}"
        replications = 1
        duration = 25
        nodes = 15
        width = 900
        height = 400
        mobility.max_speed = 40
        traffic.flows = 4
        {settings}
        """).iloc[0]
    with viewing(browser, view(tmp_path, row["run_id"])) as page:
        assert page.inner_text("#totals").startswith(f"{row['delivered']:,} of {row['sent']:,} packets")
        shown = pd.Series(page.evaluate("player.focus.losses.map((i) => player.film.groupOf(i))")).value_counts()
        lost = {name.removeprefix("drop_"): packets for name, packets in row.items() if name.startswith("drop_")}
        assert {cause: shown.get(cause, 0) for cause in lost} == lost
        assert sum(lost.values()) > 0
        used = page.evaluate("[...player.film.stretches.keys()].map((n) => player.film.energyUsed(n, 25) - "
                             "player.film.energyUsed(n, player.film.warmup))")
        assert sum(used) == pytest.approx(row["energy_used_j"], abs=0.01)
        assert page.evaluate(TOUR) == []


def test_a_window_shows_what_the_whole_run_does(browser: Browser, chain: Path, tmp_path: Path) -> None:
    results = chain.parent / "results"
    run(SWEEP, "view", "--from", "12.2", "--to", "14", "--out", tmp_path / "part.html", results,
        pd.read_parquet(results / "runs")["run_id"][0])
    stories = []
    for path in chain, tmp_path / "part.html":
        with viewing(browser, path) as page:
            page.click("#next-loss")
            stories.append(page.inner_text("#detail"))
            seek(page, 0)
            earliest = clock(page)
    assert stories[0] == stories[1]
    assert earliest == 12.2
