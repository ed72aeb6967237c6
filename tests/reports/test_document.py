"""The Word draft of the national inventory document, and the compiler's own text in it."""

import zipfile

import docx
import pytest
from docx.oxml.ns import qn

from tests.building import NO_HISTORY, command, succeed, years
from tests.reports.test_analysis import CO2, FACTORS, LAND, LIME, MATRIX, SALES, forest
from tests.writing import write_project

pytestmark = pytest.mark.xdist_group("document")
MARKUP = '<w:p>{0} & "=1+1"'


@pytest.fixture(scope="module")
def published(tmp_path_factory):
    folder = tmp_path_factory.mktemp("document")
    tables = {
        "land": LAND,
        "matrix": MATRIX,
        "factors": FACTORS.replace("test", "<b>&{0}"),
        "sales": SALES.format(1000),
    }
    write_project(folder, years(2011, 2020, ["CMR"]) + NO_HISTORY, **tables)
    succeed(folder, "refresh")
    write_project(folder, sales=SALES.format(3000))
    succeed(folder, "refresh")
    return folder


@pytest.fixture
def export(published, tmp_path):
    """Exports the document, and returns its path and what was said. Each test starts without text of the compiler's."""
    (published / "document" / "CMR.md").unlink(missing_ok=True)
    return lambda: (tmp_path / "NID_CMR.docx", succeed(published, "export", "nid", "--out", tmp_path).err)


def paragraphs(path):
    return [paragraph.text for paragraph in docx.Document(path).element.body.iter(qn("w:p"))]


def table(path, caption):
    document = docx.Document(path)
    above = next(found for found in document.paragraphs if found.text.endswith(f". {caption}"))
    (found,) = (grid for grid in document.tables if grid._tbl is above._p.getnext())
    return [[cell.text for cell in row.cells] for row in found.rows]


def type_into(path, place, text):
    document = docx.Document(path)
    (mark,) = (
        found
        for found in document.element.body.iter(qn("w:bookmarkStart"))
        if found.get(qn("w:name")).startswith(f"place_{place}_")
    )
    next(mark.getparent().getprevious().iter(qn("w:r"))).text = text
    document.save(path)


def test_the_document_has_the_outline_and_the_versions_figures(export):
    path, _ = export()
    text = paragraphs(path)
    for heading in ("5.5.3 Flexibility applied", "6.3.2 Natural disturbances", "6.4.4 Flexibility applied"):
        assert heading in text
    sink, earlier = -forest(2020) / 1000, -forest(2011) / 1000
    assert (
        f"In 2020, this category was a net sink of {sink:.1f} kt CO2 eq. In 2011 it was a net sink of {earlier:.1f} kt "
        f"CO2 eq. The removals fell by {100 * 990 / 9890:.1f} %."
    ) in text
    assert table(path, "Area of 4.A (kha)")[1] == [
        "4.A.1 Forest land remaining forest land",
        "9.9",
        "9.4",
        "9.0",
        "8.9",
    ]
    assert table(path, "Recalculations of 3.G (kt CO2 eq)")[1] == ["New data: fertiliser", *[f"{2 * LIME:.2f}"] * 4]
    level = table(path, "Level assessment for 2020")
    assert level[1][:3] == ["4.E.2.a Forest land converted to settlements", "CO2", f"{10 * CO2:.1f}"]
    assert "<b>&{0}" in text
    assert any(name.startswith("word/charts/chart") for name in zipfile.ZipFile(path).namelist())


def test_text_in_the_project_fills_its_place_and_stays(export, published):
    path, _ = export()
    own = published / "document" / "CMR.md"
    own.write_text(
        own.read_text("utf-8").replace("## 4 definitions\n", f"## 4 definitions\n{MARKUP}\n\nForêt.\n")
        + "## gone\nOld",
        "utf-8",
    )
    for _ in range(2):
        _, said = export()
        text = paragraphs(path)
        assert text[text.index(MARKUP) - 1 :][:3] == [
            "6.2 Land-use definitions and land representation",
            MARKUP,
            "Forêt.",
        ]
        assert "no place, under: gone." in said
    assert "## gone\nOld" in own.read_text("utf-8")
    assert [file.name for file in path.parent.iterdir()] == [path.name]


def test_text_typed_into_the_document_survives_the_next_export(export, published):
    path, _ = export()
    type_into(path, "4_A_methods", "## Our plots")
    edited = path.read_bytes()
    export()
    assert path.with_name("NID_CMR_edited_1.docx").read_bytes() == edited
    path.unlink()
    assert "## Our plots" in paragraphs(export()[0])

    own = published / "document" / "CMR.md"
    own.write_text(own.read_text("utf-8").replace("Our plots", "From the file"), "utf-8")
    type_into(path, "4_A_methods", "From Word")
    assert {"## From the file", "From Word"} <= set(paragraphs(export()[0]))


def test_a_file_that_is_no_document_is_left_alone(published, tmp_path):
    (tmp_path / "NID_CMR.docx").write_text("Notes")
    ran = command(published, "export", "nid", "--out", tmp_path)
    assert (ran.code, (tmp_path / "NID_CMR.docx").read_text()) == (2, "Notes")
    assert "cannot be read as a Word file" in ran.err
