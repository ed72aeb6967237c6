"""An inventory with neither land nor emissions is not published."""

from collections.abc import Mapping

import polars as pl

from landledger.methods.errors import InputError
from landledger.methods.rules import Scope

_LAND = (
    "Put the country's land in inputs/: FAOSTAT's Land Use file (with the item Land area), the file FRA_Years of the "
    "Forest Resources Assessment, or your own table of land areas."
)
# What a source that is there still lacks, other than land.
_LACKS = {
    "source_crops": "FAO's crops need both area harvested and production.",
    "source_fertiliser_nutrients": "FAO's nitrogen needs the element Agricultural Use.",
    "source_forestry": "FAO's wood products need the production and trade of sawnwood, panels or paper.",
}
_OF_SURVEYS = {"source_plots", "source_trees", "source_fia_plots"}
"""These give forest estimates, which are worth a version by themselves."""


def refuse_emptiness(
    land_areas: pl.DataFrame, emissions: pl.DataFrame, sources: Mapping[str, pl.DataFrame], scope: Scope
) -> None:
    if not (land_areas.is_empty() and emissions.is_empty()):
        return
    given = {name: table for name, table in sources.items() if not table.is_empty()}
    if given.keys() & _OF_SURVEYS:
        return
    found = ", ".join(name.removeprefix("source_").replace("_", " ") for name in given)
    years = [year for table in given.values() if "year" in table for year in table["year"].drop_nulls().unique()]
    advice = [_LAND, *(text for name, text in _LACKS.items() if name in given)]
    if years and min(years) > scope.last_year:
        advice = [f"They begin in {min(years)}. Raise `last_year` in inventory.toml."]
    raise InputError(
        f"The inputs ({found}) give neither land nor emissions for {scope.first_year}-{scope.last_year}.\n  "
        + "\n  ".join(advice)
    )
