"""Checks in Chromium that the viewer follows what is chosen, and that its controls keep still."""

from pathlib import Path

import pandas as pd
import pytest
from browser import seek, settle, study, view, viewing
from harness import SWEEP, run
from playwright.sync_api import Browser, Page, expect


@pytest.fixture(scope="module")
def busy(tmp_path_factory: pytest.TempPathFactory) -> Path:
    """The page of a run in which several flows lose packets, to several causes."""
    folder = tmp_path_factory.mktemp("busy")
    runs = study(folder, """
        protocol = "aodv"
        replications = 1
        duration = 40
        nodes = 20
        width = 1000
        height = 500
        mobility = { min_speed = 20, max_speed = 40, ground_station = "corner" }
        traffic = { flows = 5, rate = 20, tcp_flows = 1 }
        output.tables = ["runs", "flows", "nodes"]
        class.bad = { share = 0.1, attack.drop = 0.5 }
        """)
    return view(folder, runs["run_id"][0])


def table(page: Path, name: str) -> pd.DataFrame:
    return pd.read_parquet(page.parent / "results" / name)


def marked_packets(page: Page) -> pd.DataFrame:
    """Lists the packet behind each break, cross and dot that is drawn, at many instants."""
    return pd.DataFrame(page.evaluate("""() => {
      const { film, stage } = player;
      const marks = [];
      for (let time = 1; time < film.to; time += 0.5) {
        player.seek(time);
        player.frame(0);
        for (const { choice } of stage.targets.filter(({ choice }) => choice.node === undefined)) {
          const packet = choice.packet ?? choice.failure.packet;
          marks.push({ isBreak: "failure" in choice, flow: film.packets.flow[packet] ?? -1,
                       fate: packet === undefined ? "none" : film.fate(packet) });
        }
      }
      return marks;
    }"""))


def labels(page: Page) -> pd.DataFrame:
    """Draws the field once more, and lists each text with the room that it leaves to the nearest edge."""
    return pd.DataFrame(page.evaluate("""() => {
      const canvas = document.getElementById("stage");
      const pen = canvas.getContext("2d");
      const texts = [];
      pen.fillText = (text, x, y) => {
        const box = pen.measureText(text);
        const room = Math.min(x - box.actualBoundingBoxLeft, canvas.clientWidth - x - box.actualBoundingBoxRight,
                              y - box.actualBoundingBoxAscent, canvas.clientHeight - y - box.actualBoundingBoxDescent);
        texts.push({ text, room });
      };
      player.frame(0);
      delete pen.fillText;
      return texts;
    }"""))


def test_marks_and_counts_follow_a_flow_and_a_cause(browser: Browser, busy: Path) -> None:
    row, flows = table(busy, "runs").iloc[0], table(busy, "flows")
    with viewing(browser, busy) as page:
        whole, everything = page.inner_text("#totals"), marked_packets(page)
        breaks = everything[everything["isBreak"] & (everything["flow"] >= 0)]
        assert breaks["flow"].nunique() > 1
        expect(page.locator("#show-all")).to_be_hidden()

        number = breaks["flow"].mode()[0]
        flow = flows[flows["flow"] == number].iloc[0]
        page.click(f"#flows [value='{number}']")
        assert page.inner_text("#totals").startswith(f"Flow {number}: {flow['delivered']:,} of {flow['sent']:,} ")
        marks = marked_packets(page)
        assert set(marks["flow"]) == {number}
        assert marks["isBreak"].sum() == (breaks["flow"] == number).sum()

        page.click("#show-all")
        assert page.inner_text("#totals") == whole

        page.click("#causes [value='link']")
        assert page.inner_text("#totals").startswith(f"Broken link: {row['drop_link']:,} of {row['sent']:,} ")
        assert sum(map(int, page.locator("#flows .figure").all_inner_texts())) == row["drop_link"]
        marks = marked_packets(page)
        assert set(marks["fate"]) == {"link"}
        assert marks["isBreak"].any()

        page.keyboard.press("Escape")
        assert page.inner_text("#totals") == whole


def test_a_chosen_loss_is_drawn_only_at_its_time(browser: Browser, busy: Path) -> None:
    with viewing(browser, busy) as page:
        length, end = page.evaluate("""() => {
          const { film } = player;
          const failure = (packet) => film.stepsOf(packet).find((step) => step.detail === "out_of_range");
          const packet = film.losses.find((i) => film.fate(i) === "link" && failure(i));
          player.choose({ packet });
          return [metres(failure(packet).distance), film.packets.end[packet]];
        }""")
        assert {length, "source"} <= set(labels(page)["text"])
        seek(page, end + 5)
        assert not {length, "source"} & set(labels(page)["text"])


@pytest.mark.parametrize("width", [1280, 800])
def test_controls_keep_their_places_and_the_focus(browser: Browser, busy: Path, width: int) -> None:
    def places() -> object:
        return page.evaluate("""[...document.querySelectorAll("#lists button, #show-all, #play, #stage")]
          .filter((e) => !e.closest("#losses")).map((e) => [e.offsetLeft, e.offsetTop, e.offsetHeight])""")

    with viewing(browser, busy, width) as page:
        for part in "#stage", "#losses", "#help kbd >> nth=0":
            expect(page.locator(part)).to_be_in_viewport(ratio=0.99)
        before = places()
        page.hover("#next-loss")
        for number in range(3):
            page.mouse.down()
            page.mouse.up()
            settle(page)
            assert page.evaluate("player.focus.losses.indexOf(player.chosen.packet)") == number

        for control in "#losses .row >> nth=4", "#flows .row >> nth=1", "#causes .row >> nth=0":
            value = page.get_attribute(control, "value")
            page.focus(control)
            page.keyboard.press("Enter")
            settle(page)
            assert page.evaluate("document.activeElement.value") == value == page.get_attribute(control, "value")
            assert places() == before

        page.click("#show-all")
        for seconds in range(2, 40, 4):
            page.evaluate(f"player.seek({seconds})")
            assert labels(page)["room"].min() >= 0


def test_classes_and_the_ground_station_are_marked(browser: Browser, busy: Path) -> None:
    nodes = table(busy, "nodes")
    with viewing(browser, busy) as page:
        symbols = page.evaluate("[...Array(20).keys()].map((node) => player.stage.lookOf(node)?.symbol ?? '')")
        assert [n for n, symbol in enumerate(symbols) if symbol == "■"] == list(nodes[nodes["class"] == "bad"]["node"])
        assert symbols[0] == "▲"
        expect(page.locator("#layers")).to_contain_text("class bad")


def test_an_ack_is_not_called_data(browser: Browser, busy: Path) -> None:
    with viewing(browser, busy) as page:
        page.evaluate("""() => {
          const { film } = player;
          const ack = film.packets.kind.findIndex((_, i) => film.kind(i) === "tcp-ack");
          player.seek(film.packets.born[ack] + 1e-5);
          player.choose({ node: film.ends(ack)[0] });
        }""")
        expect(page.locator("#facts")).to_contain_text("1 TCP ACK")


def test_the_report_names_causes_as_the_viewer_does(browser: Browser, busy: Path) -> None:
    run(SWEEP, "report", busy.parent / "results")
    legend = (busy.parent / "results" / "figures" / "losses-by-cause.svg").read_text()
    with viewing(browser, busy) as page:
        names = set(page.locator("#causes .name").all_inner_texts()) - {"TCP's ACKs and SYNs"}
    assert len(names) >= 3
    assert [name for name in names if f">{name}<" not in legend] == []


def test_a_printed_report_keeps_every_column(browser: Browser, tmp_path: Path) -> None:
    study(tmp_path, """
        protocol = ["aodv", "dsr"]
        replications = 3
        duration = 12
        nodes = [6, 8]
        width = 500
        height = 300
        mobility.model = ["random-waypoint", "random-direction"]
        traffic = { flows = 2, packet_size = [64, 512] }
        """)
    run(SWEEP, "report", tmp_path / "results")
    page = browser.new_page(viewport={"width": 700, "height": 1000}, offline=True)  # A4, less its margins
    page.goto((tmp_path / "results" / "report.html").as_uri())
    page.emulate_media(media="print")
    page.evaluate("document.querySelectorAll('details').forEach((part) => (part.open = true))")
    edges = page.evaluate("[...document.querySelectorAll('table')].map((table) => table.getBoundingClientRect().right)")
    page.close()
    assert len(edges) > 10
    assert max(edges) <= 700
