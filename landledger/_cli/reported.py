"""`diff reported N`: a version beside the last submission."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from landledger._cli.output import Format, print_table, say, tell
from landledger.methods.errors import InputError

if TYPE_CHECKING:
    import polars as pl

    from landledger.reports.published import Published

_SHOWN_LEVELS = 3


def print_against_reported(version: "Published", keys: list[str] | None, years: Sequence[int], style: Format) -> None:
    import polars as pl

    from landledger.reports.reported.comparison import Comparison, summed

    lines = Comparison.of(version).required().figures
    if absent := sorted(set(years) - set(lines["year"])):
        raise InputError(f"No earlier submission and version {version.manifest.version} share the year {absent[0]}.")
    lines = lines.filter(pl.col("year").is_in(years)) if years else lines
    if keys is None and style is Format.table:
        _print_overview(lines, every_year=bool(years))
        return
    table = lines if keys is None else summed(lines, keys)
    print_table(table.columns, table.rows(), style)
    if keys is None:
        tell("Parents stand beside their children, so these rows cannot be added up. Those of --by can.")


def _print_overview(lines: "pl.DataFrame", *, every_year: bool) -> None:
    """Unless years are named, the last in which something differs."""
    import polars as pl

    from landledger.reports.reported.comparison import LEVEL, PARTS

    names = ", ".join(lines["submission"].unique().sort())
    differing = lines.filter(pl.col("change_tonnes") != 0)
    if differing.is_empty():
        say(f"No figure differs from {names}: {lines.height:,} were compared.")
        return
    shown = differing.group_by("country").agg(pl.col("year").max())
    rows = lines if every_year else lines.join(shown, on=["country", "year"], how="semi")
    kilotonnes = {"reported": "reported_co2e_tonnes", "now": "co2e_tonnes", "change": "change_co2e_tonnes"}
    kilotonnes |= {part: f"{part}_co2e_tonnes" for part in PARTS}
    table = rows.filter(LEVEL <= _SHOWN_LEVELS, pl.col("change_co2e_tonnes").is_not_null()).select(
        "country",
        "year",
        "category",
        "gas",
        key="reported_key",
        **{name: (pl.col(column) / 1000).round(3) + 0.0 for name, column in kilotonnes.items()},
    )
    print_table(table.columns, table.rows())
    tell(
        f"In kt CO2e, against {names}. The last four columns add up to the change: that of the activity, that of the "
        "implied factor, figures that only one side has, and the rest."
    )
    dates = lines["year"].unique().sort()
    if len(dates) > 1 and not every_year:
        tell(f"{dates[0]}-{dates[-1]} can be compared: see --year, --by year or --format csv.")
