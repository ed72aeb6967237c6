"""A compiler's work in the app, page by page."""

import io
import re
import tomllib

import docx
import pytest
import xlsxwriter
from docx.oxml.ns import qn
from pytest import approx

from landledger import open_project
from tests.app_driver import hidden, running, text_of
from tests.building import LAND
from tests.writing import as_bytes, write_project

UREA = 0.2 * 44 / 12


def settings_of(folder):
    return tomllib.loads((folder / "inventory.toml").read_text("utf-8"))


def publish(app, reason=""):
    return app.post("publish", draft=hidden(app.get("review"), "draft"), reason=reason)


def test_settings_change_in_place_and_comments_stay(tmp_path):
    with running(tmp_path / "new") as app:
        app.post("create", country="CIV")
        file = tmp_path / "new" / "inventory.toml"
        before = file.read_text("utf-8").replace("[method]", "[method]  # Agreed in May\n# Ask Forestry first")
        file.write_text(before, "utf-8")
        app.post("save-settings", edition="2019", first_year="1990", last_year="2015")
        after = before.replace('# edition = "2006"', 'edition = "2019"').replace(
            "# last_year = ...", "last_year = 2015"
        )
        assert file.read_text("utf-8") == after
        assert "last_year is before first_year" in text_of(app.post("save-settings", first_year="2020"))
        assert file.read_text("utf-8") == after
        app.post("save-settings", last_year="")
    assert settings_of(tmp_path / "new")["inventory"] == {"countries": ["CIV"]}


def test_one_sheet_of_a_workbook_is_matched_and_the_others_are_still_read(tmp_path):
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer) as book:
        sheets = {
            "land": [line.split(",") for line in as_bytes(LAND).decode().split()],
            "ledger": [["Annual return"], ["When", "Stuff", "How much", "Clerk"], [2005, "urea", 300, "A"]],
        }
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    folder = write_project(tmp_path, '[inventory]\ncountries = ["XAA"]\nfirst_year = 2005\n')
    with running(folder) as app:
        assert "Match its columns" in text_of(app.upload("all.xlsx", buffer.getvalue()))
        assert hidden(app.get("match", part="inputs/all.xlsx[ledger]", table="fertiliser sales"), "header_line") == "2"
        columns = {
            "column-0": "year",
            "column-1": "product",
            "column-2": "quantity",
            "column-3": "-",
            "constant-unit": "t",
        }
        page = app.post("match-columns", part="inputs/all.xlsx[ledger]", table="fertiliser sales", **columns)
        assert "Every blocking check passed" in text_of(page)
        assert "inventory.toml" not in text_of(app.get("review"))
        publish(app)
    project = open_project(folder)
    assert project.sql("SELECT sum(tonnes) FROM emissions WHERE category = '3.H'").item() == approx(300 * UREA)
    assert project.sql("SELECT sum(area_ha) FROM land_areas").item() == 10_000


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp1252", "utf-16"])
def test_an_edit_changes_one_cell_and_no_other_byte(tmp_path, encoding):
    text = 'pays;année;produit;quantité;unité;note\r\nXAA;2000;urée;1,5;t;"a;b"\r\nXAA;2001;urée;douze;t;"é;"\r\n'
    folder = write_project(tmp_path, "", sales=text.encode(encoding))
    with running(folder) as app:
        page = app.post("check")
        fields = {"part": "inputs/sales.csv", "digest": hidden(page, "digest"), "cell-3-2": "urée", "cell-3-3": "12,5"}
        assert "Every blocking check passed" in text_of(app.post("edit", **fields))
        assert "has changed since" in text_of(app.post("edit", **fields | {"cell-3-3": "13"}))
    assert (folder / "inputs" / "sales.csv").read_bytes() == text.replace("douze", "12,5").encode(encoding)


def test_markup_stays_text_from_the_upload_to_the_withdrawal(tmp_path):
    mark, file = "<img src=x onerror=alert(1)>", "<b>land&.csv"
    land = as_bytes(LAND).decode().replace("forest", mark).replace("cropland", "Fields").replace("sandy", "arenosol?")
    folder = write_project(tmp_path, "[inventory]\nfirst_year = 2000\n", **{file: land})
    with running(folder) as app:
        pages = [app.post("check"), app.post("match-words", **{"word-0": "sandy"})]
        assert mark in text_of(pages[-1])
        picks = (
            ["new:forest", "cropland"]
            if text_of(pages[-1]).index(mark) < text_of(pages[-1]).index("Fields")
            else ["cropland", "new:forest"]
        )
        pages.append(app.post("match-words", **{f"word-{number}": pick for number, pick in enumerate(picks)}))
        pages.append(app.get("match", part=f"inputs/{file}"))
        pages.append(app.post("accept", warning=hidden(app.get("review"), "warning"), reason=mark))
        assert f"Accepted: {mark}" in text_of(pages[-1])
        pages += [publish(app, mark), app.post("release", name=mark, version="1")]
        pages.append(app.get("explain", category="4.A", year=2005))
        assert mark in text_of(pages[-1])
        assert f"inputs/{file} line 4" in text_of(pages[-1])

        pages.append(app.upload("sales.csv", b"country,year,product,quantity,unit\nXAA,2005,urea,3000,t\n"))
        review = app.get("review")
        assert "New data: fertiliser 3.H Urea application 2005 2.20 2.20" in text_of(review)
        pages += [review, publish(app), app.post("withdraw", version="2", reason=mark), app.get("figures")]
        assert f"Withdrawn: {mark}" in text_of(pages[-2])
    for page in pages:
        assert page.status_code == 200
        assert "<img" not in page.text
        assert "<b>" not in page.text
    project = open_project(folder)
    assert project.versions()["reason"][0] == mark
    areas = project.sql(
        "SELECT class, land_use, soil, sum(area_ha) FROM land_areas WHERE year = 2005 GROUP BY ALL ORDER BY 2"
    )
    assert areas.rows() == [("cropland", "cropland", "sandy", 4500), (mark, "forest", "sandy", 5500)]


def test_a_draft_that_she_has_not_seen_is_not_published(project):
    with running(project) as app:
        key = hidden(app.post("check", then="review"), "draft")
        write_project(project, sales="country,year,product,quantity,unit\nXAA,2005,urea,9,t")
        assert "Nothing was published" in text_of(app.post("publish", draft=key))
        app.post("check")
        assert "Nothing was published" in text_of(app.post("publish", draft=key))
    assert not (project / "store").exists()


def test_the_report_and_the_document_are_downloaded_and_her_text_is_kept(published):
    with running(published) as app:
        assert app.get("download", what="report").text.strip().startswith("<!doctype html>")
        assert app.get("download", what="xlsx").content.startswith(b"PK")
        document, buffer = docx.Document(io.BytesIO(app.get("download", what="nid").content)), io.BytesIO()
        next(run for run in document.element.body.iter(qn("w:r")) if run.text.startswith("[To be")).text = "Our farms"
        document.save(buffer)
        assert "Places with new text: 1" in text_of(
            app.post("take-text", [("document", ("a.docx", buffer.getvalue()))])
        )
        again = docx.Document(io.BytesIO(app.get("download", what="nid").content))
    assert "Our farms" in [run.text for run in again.element.body.iter(qn("w:r"))]


@pytest.mark.parametrize(
    ("like", "defined"),
    [("perennial_cropland", ("cropland", "perennial", True)), ("primary_forest", ("forest", "natural", False))],
)
def test_a_new_class_is_like_the_ready_one_that_she_picks(tmp_path, like, defined):
    land = as_bytes(LAND).decode().replace("cropland", "Cacao")
    folder = write_project(tmp_path, "[inventory]\nfirst_year = 2000\n", land=land)
    with running(folder) as app:
        app.post("check")
        app.post("match-words", **{"word-0": f"new:{like}"})
        publish(app, "first")
    assert open_project(folder).sql("SELECT land_use, system, managed FROM source_land_classes").row(0) == defined


def test_another_language_needs_no_new_check(project):
    with running(project) as app:
        app.post("check")
        app.post("language", language="es", here="files")
        app.post("publish", draft=hidden(app.get("review"), "draft"))
    assert open_project(project).sql("SELECT count(*) FROM versions").item() == 1


def test_a_warning_leads_to_the_years_that_were_filled_and_its_kind_is_accepted_at_once(tmp_path):
    sales = "country,year,product,quantity,unit\n" + "".join(
        f"XAA,{year},{product},300,t\n" for year in (2000, 2002, 2003) for product in ("urea", "limestone")
    )
    folder = write_project(tmp_path, "[inventory]\nfirst_year = 2000\nlast_year = 2012\n", sales=sales)
    with running(folder) as app:
        app.post("check")
        review = app.get("review")
        assert 'href="gaps?version=draft&amp;country=XAA#filled_gaps"' in review.text
        # Urea gives two series, its nitrogen and its carbon, and limestone a third.
        assert text_of(review).count("lie beyond its data") == 3
        assert "More of this kind: 2" in text_of(review)

        gaps = text_of(app.get("gaps", version="draft"))
        assert "limestone held 2004\u20132012 limestone interpolated 2001" in gaps
        assert "2000\u20132012 No rice is given for this year" in gaps

        card = next(card for card in review.text.split("<article") if "lie beyond its data" in card)
        chosen = {name: re.search(rf'name="{name}" value="([^"]*)"', card)[1] for name in ("warning", "others")}
        assert "has changed since" in text_of(app.post("accept", **chosen | {"others": "0badc0de"}, reason="x"))
        app.post("accept", **chosen, reason="The survey of sales ended")
        publish(app)
    reasons = open_project(folder).sql(
        "SELECT accepted_reason FROM check_results WHERE check_name = 'long_extrapolations'"
    )
    assert reasons.to_series().to_list() == ["The survey of sales ended"] * 3
