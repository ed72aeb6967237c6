"""Warns of rows that a column which is not read marks as cancelled or returned. They are added all the same."""

import polars as pl

from landledger.sources.cells.problems import HEADER, Problems
from landledger.sources.own.layout import Layout

# `Cancelado` is not among them: in much of Latin America it means that a sale is paid.
_UNDONE = (
    r"(?i)^\W*(?:(?:sales?|goods|order|invoice|vente|facture|venta|factura)\s+)?"
    r"(?:cancell?(?:ed|ation)|void(?:ed)?|revers(?:ed|al)|return(?:s|ed)?|refund(?:ed)?|credit note"
    r"|annul[ée]e?s?|annulation|retours?|retourn[ée]e?s?|avoir"
    r"|anulad[oa]s?|anulaci[óo]n|devoluci[óo]n|devuelt[oa]s?|nota de cr[ée]dito)\W*$"
)
_ABOVE_ZERO = r"^[^-−(1-9]*[1-9][^-]*$"


def caution_undone_rows(body: pl.DataFrame, headers: dict[str, str], layout: Layout, problems: Problems) -> None:
    """`headers` are those of the columns to look in, by their letters. A return with a minus is right as it is."""
    figure = layout.table.figure
    letters = [*layout.across, *(letter for name, letter in layout.columns.items() if figure and name == figure.name)]
    adds = pl.any_horizontal(False, *(pl.col(letter).str.contains(_ABOVE_ZERO) for letter in letters))
    for letter, header in headers.items():
        undone = body.filter(pl.col(letter).str.contains(_UNDONE)).filter(adds)
        problems.caution(
            undone.select("line", pl.lit(header).alias(HEADER), text=letter),
            "text",
            "may mean that this row was cancelled or returned. It is added to the others. Remove a cancelled row, "
            "and write a return with a minus.",
        )
