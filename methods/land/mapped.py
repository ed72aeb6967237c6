"""Books the histories of a map's cells. A map is a census, so its areas have no sampling error."""

from difflib import get_close_matches

import polars as pl

from landledger.methods.errors import InputError
from landledger.methods.land import histories, to_hectares, to_m2
from landledger.methods.land.strata import zone_shares
from landledger.methods.wording import fold


def spell_legends(maps: pl.DataFrame, classes: pl.DataFrame) -> pl.DataFrame:
    """The maps with their classes spelled as they are defined. A legend's unknown class is an error."""
    spelling = dict(classes.select(fold(pl.col("class")).alias("folded"), "class").iter_rows())
    named = maps.group_by("class").agg(pl.col("file").min()).sort("class")
    named = named.with_columns(spelled=fold(pl.col("class")).replace_strict(spelling, default=None))
    unknown = named.filter(pl.col("spelled").is_null())
    if not unknown.is_empty():
        raise InputError(
            f"{file}: the class '{name}' of its legend is not defined. Add it to a land classes table."
            + "".join(f" Did you mean '{near}'?" for near in get_close_matches(name, list(spelling.values()), 1))
            for name, file in unknown.select("class", "file").head(20).iter_rows()
        )
    return maps.with_columns(pl.col("class").replace(named["class"], named["spelled"]))


def areas_and_changes(maps: pl.DataFrame) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Each class's area at every date, and the changes between dates under their histories."""
    _refuse_without_climate(maps)
    spells = maps.sort("country", "history", "year").with_columns(
        number=pl.struct("country", "history").rle_id(), last_year="year", each=to_m2(pl.col("area_ha"))
    )
    stated = maps.select("country", "year", "uncertainty_percent").unique()
    areas = histories.summed(spells, ["year", "class"])
    changes = histories.summed(
        histories.with_nodes(histories.changes_of(spells)), [*histories.STEP, "node", "new_node"]
    )

    def as_table(rows: pl.DataFrame) -> pl.DataFrame:
        with_errors = rows.join(stated, on=["country", "year"], maintain_order="left")
        return with_errors.with_columns(area_ha=to_hectares(pl.col("m2")))

    return as_table(areas), as_table(changes)


def _refuse_without_climate(maps: pl.DataFrame) -> None:
    for (country,) in histories.unzoned(maps).join(zone_shares(), on="country", how="anti").sort("country").rows():
        raise InputError(
            f"The maps of {country} give no climate and no zone, and we know none for this territory. Add a map of "
            'climates to inventory.toml, or one climate for all the land:\n  [[maps]]\n  gives = "climate"\n'
            '  default = "tropical_moist"'
        )
