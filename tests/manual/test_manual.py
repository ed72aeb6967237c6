"""The manual is true of the code: its pages are current, its links lead somewhere, and its examples run."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

from landledger import open_project
from landledger._language import LANGUAGES
from landledger._language.catalogues import catalogue
from tests.building import succeed
from tests.manual.generated import DOCS, PAGES

WALK = ("first-inventory", "national-data", "changing-a-method", "reporting", "document", "queries", "python")


@pytest.mark.parametrize("name", [name for name in PAGES if name != "coverage.md"])
def test_a_generated_page_is_current(name):
    assert (DOCS / name).read_text(encoding="utf-8") == PAGES[name](), "run `make docs`"


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_links_lead_to_a_page_and_the_readme_lists_every_page():
    readme = DOCS.parent / "README.md"
    for page in (readme, *DOCS.glob("*.md")):
        for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
            target = page.parent / path if path else page
            assert target.exists(), f"{page.name} links to {path}"
            assert not anchor or anchor in anchors(target), f"{page.name} links to {path}#{anchor}"
    assert [page.name for page in DOCS.glob("*.md") if f"docs/{page.name}" not in readme.read_text("utf-8")] == []


def buttons(page):
    """What a page sets in bold, but for sentences and the openings of a list's items."""
    text = (DOCS / f"{page}.md").read_text(encoding="utf-8")
    bold = re.findall(r"(- )?\*\*(.+?)\*\*", text, re.DOTALL)
    return {" ".join(words.split()) for opens_an_item, words in bold if not opens_an_item and not words.endswith(".")}


def test_the_guides_call_the_apps_buttons_by_their_names():
    french = catalogue("fr")
    for page in ("app", "first-inventory", "national-data", "changing-a-method", "reporting"):
        assert buttons(page), page
        assert buttons(page) - set(french) == set(), page
    assert buttons("premier-inventaire") - set(french.values()) == {LANGUAGES["fr"]}


def test_the_french_guide_gives_the_commands_of_the_english_one():
    def commands(page):
        return re.findall(r"^(?:landledger|cd) .*", (DOCS / f"{page}.md").read_text(encoding="utf-8"), re.MULTILINE)

    in_french = [line.replace("cameroun", "cameroon") for line in commands("premier-inventaire")]
    assert in_french == commands("first-inventory") != []


@pytest.mark.slow
def test_the_examples_run_in_their_order(reference_data, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text, names = "\n".join((DOCS / f"{page}.md").read_text(encoding="utf-8") for page in WALK), {}
    for language, file, body in re.findall(r'```(\w+)(?: title="(.*?)")?\n(.*?)```', text, re.DOTALL):
        if file:
            Path(file).write_text(body, encoding="utf-8")
        elif language == "sql":
            assert not open_project().sql(body).is_empty(), body
        elif language == "python":
            exec(body, names)
        for program, *arguments in map(shlex.split, body.splitlines() if language == "sh" else ()):
            if program == "cd":
                monkeypatch.chdir(*arguments)
                shutil.copytree(reference_data / "world", "inputs", copy_function=shutil.copyfile, dirs_exist_ok=True)
                Path("inputs").chmod(0o755)
            else:
                assert succeed(None, *arguments).out, arguments
    assert set(open_project().diff("BTR1", 3)["cause"]) == {"method:edition", "gwp"}
    forest = open_project().sql("SELECT sum(area_ha) FROM land_areas WHERE year = 2020 AND land_use = 'forest'")
    assert forest.item() == 21_000_000 - 250_000 - 400_000 + 50_000
    assert Path("inputs/models/grassland soil.csv").exists()
