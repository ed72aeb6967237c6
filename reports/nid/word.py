"""Puts the document's blocks into a Word file, and reads the compiler's text back from one."""

import hashlib
import io
import re
import zipfile
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import docx
import polars as pl
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.opc.part import Part, XmlPart
from docx.oxml import OxmlElement, parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Cm, Pt, RGBColor

from landledger._language import LANGUAGES, Language
from landledger.reports.nid.blocks import Block, Bullets, Grid, Heading, Place, figure
from landledger.reports.office_charts import Chart, draw

_TEXT_WIDTH_CM = 17.0
_PROMPT = "[To be written by the compiler: {0}]"
_TABLE_BEFORE = "ancestor-or-self::*[parent::*[local-name()='body']]/preceding-sibling::*[local-name()='tbl'][1]"
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_CHART = """<w:drawing {namespaces}><wp:inline><wp:extent cx="{width}" cy="{height}"/>
<wp:docPr id="{number}" name="Chart {number}"/>
<a:graphic><a:graphicData uri="http://schemas.openxmlformats.org/drawingml/2006/chart"><c:chart r:id="{link}"/>
</a:graphicData></a:graphic></wp:inline></w:drawing>"""


def stamp(text: str) -> str:
    """Tells later whether a place's text is still as it was exported. Spacing does not count."""
    return hashlib.sha256(" ".join(_clean(text).split()).encode()).hexdigest()[:8]


def _clean(text: str) -> str:
    return _NOT_IN_XML.sub(" ", text)


def as_word(title: str, blocks: Iterable[Block], texts: Mapping[str, str], language: Language) -> bytes:
    """`texts` are the compiler's, by the name of their place."""
    writer = _Writer(_blank_document(language.reword(title)), texts, language)
    for block in blocks:
        writer.add(block)
    buffer = io.BytesIO()
    writer.document.save(buffer)
    return buffer.getvalue()


def _blank_document(title: str) -> Any:
    document: Any = docx.Document()
    document.core_properties.title, document.core_properties.author = _clean(title), "landledger"
    document.core_properties.comments = ""
    page = document.sections[0]
    page.page_width, page.page_height = Cm(21), Cm(29.7)
    page.left_margin = page.right_margin = Cm((21 - _TEXT_WIDTH_CM) / 2)
    page_number = OxmlElement("w:fldSimple", {qn("w:instr"): "PAGE"})
    page.footer.paragraphs[0]._p.append(page_number)
    page.footer.paragraphs[0].alignment = WD_ALIGN_PARAGRAPH.RIGHT

    styles = document.styles
    styles["Normal"].font.name, styles["Normal"].font.size = "Calibri", Pt(10.5)
    styles["Heading 1"].paragraph_format.page_break_before = True
    styles["Caption"].paragraph_format.keep_with_next = True
    styles["Caption"].paragraph_format.space_before, styles["Caption"].paragraph_format.space_after = Pt(8), Pt(3)
    styles["Caption"].font.color.rgb = RGBColor(0x33, 0x33, 0x33)
    for name, side in (("Table Text", WD_ALIGN_PARAGRAPH.LEFT), ("Table Figure", WD_ALIGN_PARAGRAPH.RIGHT)):
        style = styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
        style.base_style, style.font.size = styles["Normal"], Pt(8.5)
        style.paragraph_format.space_after, style.paragraph_format.alignment = Pt(1), side
    document.add_heading(_clean(title), 0)
    return document


@dataclass
class _Writer:
    document: Any
    texts: Mapping[str, str]
    language: Language
    counts: dict[str, int] = field(default_factory=lambda: {"Table": 0, "Figure": 0, "Place": 0})

    def add(self, block: Block) -> None:
        match block:
            case str():
                self.document.add_paragraph(self._worded(block))
            case Heading():
                self.document.add_heading(self._worded(block.text), block.level)
            case Bullets():
                for item in block.items:
                    self.document.add_paragraph(self._worded(item), "List Bullet")
            case Grid():
                self._grid(block)
            case Chart():
                self._chart(block)
            case Place():
                self._place(block)

    def _worded(self, english: str) -> str:
        worded = self.language.reword(english)
        if re.search(r"\. See [a-z_]+\.$", english):  # The document's reader has no warehouse to look in.
            worded = worded.rpartition(". ")[0] + "."
        return _clean(worded)

    def _as_text(self, cell: Any, is_figure: bool) -> str:
        if cell is None:
            return "–" if is_figure else ""
        return self.language.marks(figure(cell)) if is_figure else self._worded(str(cell))

    def _caption(self, kind: str, text: str) -> None:
        self.counts[kind] += 1
        self.document.add_paragraph(f"{self.language(kind)} {self.counts[kind]}. {self._worded(text)}", "Caption")

    def _grid(self, grid: Grid) -> None:
        self._caption("Table", grid.caption)
        is_figure = [kind != pl.String for kind in grid.rows.dtypes]
        body = [list(map(self._as_text, cells, is_figure)) for cells in grid.rows.iter_rows()]
        header = list(map(self._worded, grid.rows.columns))
        lines, widths = [header, *body], _widths(header, body)
        table = self.document.add_table(len(lines), len(widths), "Table Grid")
        table.autofit = False
        for column, width in zip(table.columns, widths, strict=True):
            column.width = Cm(width)
        styles = [self.document.styles["Table Figure" if right else "Table Text"].style_id for right in is_figure]
        for number, (row, texts) in enumerate(zip(table.rows, lines, strict=True)):
            is_bold = number == 0 or (grid.ends_with_total and number == len(body))
            row._tr.get_or_add_trPr().append(OxmlElement("w:cantSplit"))
            for cell, text, style, width in zip(row.cells, texts, styles, widths, strict=True):
                cell.width, paragraph = Cm(width), cell.paragraphs[0]
                paragraph._p.style = style
                paragraph.add_run(text).bold = is_bold or None
                if number == 0:
                    paragraph.paragraph_format.keep_with_next = True
                    cell._tc.tcPr.append(_shading("DDE8DD"))
        table.rows[0]._tr.trPr.append(OxmlElement("w:tblHeader"))
        self.document.add_paragraph(style="Table Text")

    def _chart(self, chart: Chart) -> None:
        """Word draws it from a workbook inside the document, as if the user had inserted it."""
        self._caption("Figure", chart.title)
        names = {name: self._worded(name) for name in chart.figures.columns[1:]}
        chart = replace(chart, unit=self._worded(chart.unit), figures=chart.figures.rename(names))
        workbook, package = _chart_workbook(chart), self.document.part.package
        drawing = parse_xml(zipfile.ZipFile(io.BytesIO(workbook)).read("xl/charts/chart1.xml"))
        for printing in drawing.findall(qn("c:printSettings")):
            drawing.remove(printing)
        drawing.append(OxmlElement("c:externalData", {qn("r:id"): "rId1"}))
        part = XmlPart(package.next_partname("/word/charts/chart%d.xml"), CONTENT_TYPE.DML_CHART, drawing, package)
        figures = Part(
            package.next_partname("/word/embeddings/figures%d.xlsx"), CONTENT_TYPE.SML_SHEET, workbook, package
        )
        part.relate_to(figures, RELATIONSHIP_TYPE.PACKAGE)
        inline = _CHART.format(
            namespaces=nsdecls("w", "wp", "a", "c", "r"),
            width=Cm(_TEXT_WIDTH_CM),
            height=Cm(8),
            number=self.counts["Figure"],
            link=self.document.part.relate_to(part, RELATIONSHIP_TYPE.CHART),
        )
        self.document.add_paragraph().add_run()._r.append(parse_xml(inline))

    def _place(self, place: Place) -> None:
        """A table of one cell without lines, and a bookmark after it that names the place.

        Every word processor keeps these two. LibreOffice does not keep a content control of several paragraphs.
        """
        own = self.texts.get(place.name, "")
        cell = self.document.add_table(1, 1).cell(0, 0)
        cell._tc.remove(cell.paragraphs[0]._p)
        for text in re.split(r"\n\s*\n", own) if own else [self.language(_PROMPT, self._worded(place.prompt))]:
            cell.add_paragraph(_clean(text))
        if not own:
            cell._tc.get_or_add_tcPr().append(_shading("FFF59D"))
        self.counts["Place"] += 1
        number = {qn("w:id"): str(self.counts["Place"])}
        name = {qn("w:name"): _bookmark(place) + stamp(own)}
        after = self.document.add_paragraph(style="Table Text")
        after._p.extend([OxmlElement("w:bookmarkStart", number | name), OxmlElement("w:bookmarkEnd", number)])


def _bookmark(place: Place) -> str:
    """The start of its name, which ends with the stamp of the text."""
    return f"place_{re.sub(r'[^A-Za-z0-9]', '_', place.name)}_"


def _shading(colour: str) -> Any:
    return OxmlElement("w:shd", {qn("w:val"): "clear", qn("w:fill"): colour})


def _widths(header: list[str], body: list[list[str]]) -> list[float]:
    """Each column gets room for its longest word first. Longer texts share what is left."""
    columns = list(zip(header, *body, strict=True))
    least = [min(max(len(word) for text in column for word in [*text.split(), ""]), 18) + 4 for column in columns]
    wanted = [
        max(min(max(map(len, column[1:]), default=0), 60) + 3 - need, 0)
        for column, need in zip(columns, least, strict=True)
    ]
    letters_across = 96
    spare = max(letters_across - sum(least), 0) / max(sum(wanted), 1)
    letters = [need + more * min(spare, 1) for need, more in zip(least, wanted, strict=True)]
    return [_TEXT_WIDTH_CM * count / sum(letters) for count in letters]


def _chart_workbook(chart: Chart) -> bytes:
    import xlsxwriter

    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        drawn = draw(book, sheet, 0, chart)
        drawn.set_title({"none": True})
        sheet.insert_chart(0, chart.figures.width + 1, drawn)
    return buffer.getvalue()


@dataclass(frozen=True)
class Typed:
    """What a place holds in a Word file."""

    text: str
    exported: str
    """The stamp of the text that it was exported with."""


def typed_places(data: bytes, places: Sequence[Place]) -> dict[str, Typed]:
    """The places of an exported document whose text was changed in a word processor."""
    document: Any = docx.Document(io.BytesIO(data))
    in_any_language = "|".join(re.escape(Language(code)(_PROMPT, "PROMPT")) for code in LANGUAGES)
    prompt = re.compile(in_any_language.replace("PROMPT", r"[^\]]*"))
    names = {_bookmark(place): place.name for place in places}
    found = {}
    for mark in document.element.body.iter(qn("w:bookmarkStart")):
        start, separator, exported = mark.get(qn("w:name"), "").rpartition("_")
        tables = mark.xpath(_TABLE_BEFORE)
        if start + separator not in names or not tables or len(tables[0].tr_lst[0].tc_lst) > 1:
            continue
        # Runs are read one by one, so that insertions count while changes are tracked.
        paragraphs = ("".join(run.text for run in part.iter(qn("w:r"))) for part in tables[0].iter(qn("w:p")))
        text = "\n\n".join(filter(None, (prompt.sub("", words).strip() for words in paragraphs)))
        if stamp(text) != exported:
            found[names[start + separator]] = Typed(text, exported)
    return found
