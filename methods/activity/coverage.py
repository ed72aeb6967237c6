"""Works out which countries and years a project's inputs support."""

from collections.abc import Mapping, Sequence

import polars as pl

from landledger.methods.errors import InputError
from landledger.methods.rules import Scope
from landledger.methods.vocabulary import READY_CLASSES

_FORESTS = [name for name, (use, _, _) in READY_CLASSES.items() if use == "forest"]
_NO_ACTIVITY = (
    "source_reported_emissions",
    "source_notation_keys",
    *("source_factors", "source_land_classes", "source_allometry", "source_other_sectors"),
    *("source_mapped_areas", "source_map_squares"),
)


def scope(
    sources: Mapping[str, pl.DataFrame],
    countries: Sequence[str] | None,
    first_year: int,
    last_year: int | None,
) -> Scope:
    """Unless set, the series ends in the last year with a forest area, else of any input."""

    def dated(*tables: pl.DataFrame) -> pl.DataFrame:
        rows = pl.concat([table.select("country", "year").unique() for table in tables])
        return rows if countries is None else rows.filter(pl.col("country").is_in(countries))

    points = sources["source_land_points"].with_columns(year="last_year")
    given = dated(points, *(table for name, table in sources.items() if name not in _NO_ACTIVITY))
    found = set(given["country"].unique())
    if absent := sorted(set(countries or ()) - found):
        raise InputError(
            f"No input holds any figure for {', '.join(absent)}. Put its files in inputs/, "
            "or correct `countries` in inventory.toml."
        )
    if not found:
        raise InputError("There are no figures to work from. Put FAO's files or your own tables in inputs/.")
    if last_year is None:
        land = [sources["source_land_areas"], sources["source_land_changes"], sources["source_land_maps"], points]
        names = [*sources["source_land_classes"].filter(land_use="forest")["class"], *_FORESTS]
        is_forest = pl.any_horizontal(pl.col("^.*class$").is_in(names))
        wooded = pl.concat(table.filter(is_forest)["country"].unique() for table in land).implode()
        forests = dated(
            sources["source_land_use"].filter(item="forest", element="area"),
            sources["source_fra_areas"].filter(variable="forest"),
            *(table.filter(pl.col("country").is_in(wooded)) for table in land),
        )
        last_year = int((given if forests.is_empty() else forests).select(pl.col("year").max()).item())
    if last_year < first_year:
        raise InputError(
            f"The inputs end in {last_year}, before `first_year` {first_year}. "
            "Set `first_year` or `last_year` in inventory.toml."
        )
    return Scope(tuple(sorted(found)), first_year, last_year)
