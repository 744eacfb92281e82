"""Follows the tutorial, and the first example of some other pages, as a reader would.

A block of `sh` or `python` is run. A block of `text` is what the block before it must print; in it, "..." stands for
text that the page leaves out. Any other block is saved under the last file name in the paragraph above it.
"""

import re
import sys
from pathlib import Path

import pytest
from harness import ROOT, run

BLOCK = re.compile(r"(?P<prose>.*?)^```(?P<language>\w*)\n(?P<body>.*?)^```$", re.DOTALL | re.MULTILINE)
FILE_NAME = re.compile(r"`([\w-]+\.(?:toml|csv))`")


def assert_shows(shown: str, printed: str) -> None:
    """The page may differ from the output only in white space, and in what it leaves out."""
    pieces = [re.escape(" ".join(piece.split())) for piece in shown.split("...")]
    assert re.fullmatch(".*".join(pieces), " ".join(printed.split())), f"the page has\n{shown}\nbut got\n{printed}"


def follow(text: str, folder: Path) -> int:
    """Carries out the blocks of the text in the folder, and returns how many outputs it has checked."""
    printed = ""
    checked = 0
    for block in BLOCK.finditer(text):
        language, body = block["language"], block["body"]
        if language == "sh":
            printed = run("sh", "-e", "-c", body, cwd=folder).stdout
        elif language == "python":
            printed = run(sys.executable, "-c", body, cwd=folder).stdout
        elif language == "text":
            assert_shows(body, printed)
            checked += 1
        else:
            paragraph = block["prose"].strip().split("\n\n")[-1]
            (folder / FILE_NAME.findall(paragraph)[-1]).write_text(body)
    return checked


@pytest.mark.usefixtures("package")
def test_the_tutorial_prints_what_it_shows(tmp_path: Path) -> None:
    page = (ROOT / "docs" / "tutorial.md").read_text()
    after_installing = page[page.index("\n## 2. "):]
    assert follow(after_installing, tmp_path) == page.count("```text")
    assert (tmp_path / "load.pdf").read_bytes().startswith(b"%PDF")
    assert (tmp_path / "run.html").exists()
    assert (tmp_path / "results" / "first" / "report.html").exists()


@pytest.mark.usefixtures("package")
@pytest.mark.parametrize("page", ["coming-from-ns.md", "files.md", "classes.md", "publishing.md"])
def test_the_example_that_opens_a_page_works(page: str, tmp_path: Path) -> None:
    opening = (ROOT / "docs" / page).read_text().split("\n## ")[0]
    assert follow(opening, tmp_path) == opening.count("```text")
    assert list(tmp_path.glob("results/*/runs/*.parquet"))
