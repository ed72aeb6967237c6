"""Where nitrogen does not leach: in a dry climate, on land that is neither irrigated nor flooded (2019 table 11.3).

Only a climate that the project itself gives counts as dry. Such nitrogen gets the kind `dry_land`, for which the
2019 tables hold a `leaching_share` of zero, so that a project's own share still goes first.
"""

from dataclasses import dataclass

import polars as pl

from landledger.methods.drainage import has_kind
from landledger.methods.land.lots import Ledger
from landledger.methods.wording import fold

DRY_LAND = "dry_land"
_IS_DRY = pl.col("climate").str.ends_with("_dry").fill_null(False)
_IS_FLOODED = pl.col("land_use").eq_missing("wetlands") | pl.col("on_rice")


@dataclass(frozen=True)
class DryLand:
    cells: pl.DataFrame
    """Each class on each stratum: whether it `is_dry`, `is_irrigated` or `is_paddy`."""

    @classmethod
    def of(cls, ledger: Ledger, units: pl.DataFrame) -> "DryLand":
        """`units` are the strata as the project's land tables give them."""
        place = ["country", "region", "climate"]
        given = units.filter(_IS_DRY).select(place).unique().with_columns(is_dry=True)
        strata = ledger.strata.select("stratum", *place).join(given, on=place, how="left", nulls_equal=True)
        classes = ledger.classes.select(
            "class", is_irrigated=has_kind("irrigated"), is_paddy=pl.col("system").eq_missing("paddy_rice")
        )
        cells = ledger.lots.select("stratum", "class").unique().join(strata, on="stratum").join(classes, on="class")
        return cls(cells.with_columns(pl.col("is_dry").fill_null(False)))

    def marked(self, nitrogen: pl.DataFrame) -> pl.DataFrame:
        """Rows of nitrogen, with the kind `dry_land` added where none of it leaches."""
        absent = [key for key in ("kind", "land_use", "region", "climate") if key not in nitrogen]
        nitrogen = nitrogen.with_columns(pl.lit(None, pl.String).alias(key) for key in absent)
        rows = self._on_strata(nitrogen) if "stratum" in nitrogen else self._on_no_stratum(nitrogen)
        mark = pl.when(pl.col("stays_dry") & ~_IS_FLOODED).then(pl.lit(DRY_LAND))
        return rows.with_columns(kind=pl.concat_str("kind", mark, separator="|", ignore_nulls=True)).drop("stays_dry")

    def _on_strata(self, nitrogen: pl.DataFrame) -> pl.DataFrame:
        stays_dry = pl.col("is_dry") & ~pl.col("is_irrigated") & ~pl.col("is_paddy")
        return nitrogen.join(
            self.cells.select("stratum", "class", stays_dry=stays_dry), on=["stratum", "class"], how="left"
        )

    def _on_no_stratum(self, nitrogen: pl.DataFrame) -> pl.DataFrame:
        """Sales and crops may be on any land of their region and climate. All of it has to be dry and unwatered."""
        place = ["country", "region", "climate"]
        places = nitrogen.select(place).unique()
        may_be_there = (
            pl.col(key).is_null() | (fold(pl.col(key)) == fold(pl.col(f"{key}_of_land"))).fill_null(True)
            for key in place[1:]
        )
        land = (
            places.join(self.cells, on="country", suffix="_of_land")
            .filter(may_be_there)
            .group_by(place)
            .agg(all_dry=pl.col("is_dry").all(), irrigated=pl.col("is_irrigated").any())
        )
        verdicts = places.join(land, on=place, how="left", nulls_equal=True).select(
            *place,
            stays_dry=(_IS_DRY | pl.col("all_dry").fill_null(False)) & ~pl.col("irrigated").fill_null(False),
        )
        return nitrogen.join(verdicts, on=place, how="left", nulls_equal=True)
