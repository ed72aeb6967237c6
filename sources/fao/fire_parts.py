"""FAOSTAT's burned areas by kind of vegetation, which stand in for its totals where a file lacks those."""

from functools import cache

import polars as pl

from landledger.methods.sums import total
from landledger.sources.cells.problems import Problems
from landledger.sources.cells.spelling import listing
from landledger.sources.fao import codes
from landledger.sources.tally import Tally

# The codes of the two shrublands are recalled, not seen in a file.
_PARTS = {
    "forest": {"6796": "humid tropical forest", "6797": "other forest"},
    "savanna": {
        "6760": "savanna",
        "6789": "woody savanna",
        "6791": "closed shrubland",
        "6792": "open shrubland",
        "6794": "grassland",
    },
}
_IS_PART = (pl.col("of_domain") == "GI") & pl.col("item_code").is_in(
    [code for found in _PARTS.values() for code in found]
)
_FIGURE = ["country", "year", "item"]


@cache
def wanted() -> pl.DataFrame:
    """As `codes.wanted`, each part under the item of its total."""
    parts = pl.DataFrame(
        [(item, code) for item, found in _PARTS.items() for code in found], ["item", "item_code"], orient="row"
    )
    totals = codes.wanted().filter(of_domain="GI")
    return totals.drop("item_code").join(parts, on="item").select(totals.columns)


def as_totals(rows: pl.DataFrame, problems: Problems, tally: Tally) -> pl.DataFrame:
    """The rows with no part among them. `figures` says how many each stands for."""
    rows = rows.with_columns(figures=1)
    parts, others = rows.filter(_IS_PART), rows.filter(~_IS_PART)
    if parts.is_empty():
        return rows
    totals = others.filter(of_domain="GI")
    tally.set_aside_runs(parts.join(totals, on=_FIGURE, how="semi"), "repeated", "part of a total that is given")
    parts = parts.join(totals, on=_FIGURE, how="anti")
    again = ~pl.struct(*_FIGURE, "item_code").is_first_distinct()
    problems.refuse(parts.filter(again), "item_code", "is given twice for one country and year. Keep one row.")
    _warn_of_absent_parts(parts, problems)
    sums = (
        parts.sort("line")
        .group_by(_FIGURE, maintain_order=True)
        .agg(pl.exclude("value", "figures").first(), total("value").alias("value"), pl.col("figures").sum())
    )
    return pl.concat([others, sums.select(rows.columns)])


def _warn_of_absent_parts(parts: pl.DataFrame, problems: Problems) -> None:
    given = set(parts["item_code"].unique())
    for item, names in _PARTS.items():
        if (absent := [name for code, name in names.items() if code not in given]) and len(absent) < len(names):
            problems.warnings.append(
                f"{problems.file}: it has no total of {item} fires, so their parts are added up. It lacks "
                f"{listing(absent, 'and')}. Export the total too."
            )
