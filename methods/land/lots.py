"""Follows each piece of land through its changes.

A lot is land that entered a class in one year from one earlier lot, its parent. What a lot still
holds is its area less that of its children, so the lots form a tree of every history in a stratum.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import polars as pl

from landledger.methods.drainage import soil_under_its_class
from landledger.methods.frames import Classes, Land, Lots, Strata
from landledger.methods.land.classes import with_class
from landledger.methods.land.coasts import coastal_lots
from landledger.methods.land.matching import Integers, take_oldest_first
from landledger.methods.rules import ledger_start

LONG_AGO = 0
_FOR_EVER = 9999
_NONE = -1


def build_lots(opening: pl.DataFrame, changes: pl.DataFrame, classes: Classes) -> Lots:
    """Apply yearly changes to the opening areas of each `stratum`.

    Land leaves a class oldest first: by the year in which it took its use, and then its class.
    A change of sample points leaves from the lots that have its history, its `node`.
    Each change has the `most_pieces` that its class may give in a year. Past them, lots leave `in_order`.
    The `year` and `converted` of the opening areas are `LONG_AGO`.
    """
    use, count = classes["land_use"].rank("dense").to_numpy(), classes.height

    def cell(name: str) -> pl.Expr:
        position = pl.col(name).replace_strict(classes["class"], range(count), return_dtype=pl.Int64)
        return pl.col("stratum").cast(pl.Int64) * count + position

    changes = changes.with_columns(source=cell("from_class"), target=cell("to_class"))
    changes = changes.sort("year", "source", "target", "basis", "node", "new_node")
    changes = changes.with_columns(change=pl.int_range(pl.len()))
    nodes = changes.select(pl.col("new_node").max().fill_null(0) + 1).item()
    opening = opening.select(cell=cell("class"), m2="m2").sort("cell")
    at_opening = {
        "parent": _NONE,
        "former": _NONE,
        "change": _NONE,
        "year": LONG_AGO,
        "converted": LONG_AGO,
        "node": 0,
        "in_order": 0,
    }
    lots: dict[str, Integers] = {name: np.full(opening.height, value) for name, value in at_opening.items()}
    lots |= {
        "cell": opening["cell"].to_numpy(),
        "m2": opening["m2"].to_numpy(),
        "left": opening["m2"].to_numpy().copy(),
    }

    in_numbers = changes.select(
        *("year", "source", "target", "m2", "most_pieces", "change"),
        pl.col("node", "new_node").fill_null(0),
        has_node=pl.col("node").is_not_null(),
    )
    for of_year in in_numbers.partition_by("year"):
        moves = {column.name: column.to_numpy() for column in of_year}
        year = int(moves["year"][0])
        is_tracked = np.isin(lots["cell"], moves["source"][moves["has_node"]])
        parent, move, m2, in_order = take_oldest_first(
            lots["cell"] * nodes + lots["node"] * is_tracked,
            lots["converted"] * _FOR_EVER + lots["year"],
            lots["left"],
            moves["source"] * nodes + moves["node"],
            moves["m2"],
            moves["most_pieces"],
        )
        np.subtract.at(lots["left"], parent, m2)
        target, old_class = moves["target"][move], lots["cell"][parent] % count
        keeps_its_use = use[old_class] == use[target % count]
        born = {
            "cell": target,
            "m2": m2,
            "left": m2,
            "parent": parent,
            "year": np.full(len(m2), year),
            "converted": np.where(keeps_its_use, lots["converted"][parent], year),
            "former": np.where(keeps_its_use, lots["former"][parent], old_class),
            "node": moves["new_node"][move],
            "in_order": in_order.astype(np.int64),
            "change": moves["change"][move],
        }
        lots = {name: np.concatenate([values, born[name]]) for name, values in lots.items()}

    def look_up(values: pl.Series, position: str) -> pl.Expr:
        return pl.lit(values).gather(pl.when(pl.col(position) != _NONE).then(position))

    return pl.DataFrame(lots).select(
        pl.int_range(pl.len()).alias("lot"),
        pl.when(pl.col("parent") != _NONE).then("parent").alias("parent"),
        (pl.col("cell") // count).cast(pl.Int32).alias("stratum"),
        pl.lit(classes["class"]).gather(pl.col("cell") % count).alias("class"),
        pl.col("year", "converted").cast(pl.Int32),
        "m2",
        pl.col("in_order").cast(pl.Boolean),
        *(look_up(changes[name], "change").alias(name) for name in ("basis", "node", "new_node")),
        from_land_use=look_up(classes["land_use"], "former"),
    )


@dataclass(frozen=True)
class Ledger:
    """All land from the end of the year before `first_year` to the end of `last_year`."""

    strata: Strata
    classes: Classes
    lots: Lots
    tracked: pl.DataFrame
    """The strata whose land is followed point by point."""
    first_year: int
    last_year: int
    transition_years: int
    has_coasts: bool = False
    """Whether the edition has a method of its own for coastal wetlands."""

    @property
    def opening_year(self) -> int:
        """The year at whose end the lots open."""
        return ledger_start(self.first_year, self.transition_years)

    def since_opening(self, countries: pl.Series) -> "Ledger":
        """The land of some countries, in all the years of the lots."""
        strata = self.strata.filter(pl.col("country").is_in(countries.implode()))
        lots = self.lots.join(strata, on="stratum", how="semi", maintain_order="left")
        return replace(self, strata=strata, lots=lots, first_year=self.opening_year + 1)

    @cached_property
    def coastal_lots(self) -> pl.DataFrame:
        """The lots whose soil goes by the method for coastal wetlands, and by no other."""
        return coastal_lots(self.lots if self.has_coasts else self.lots.clear(), self.classes)

    @cached_property
    def spells(self) -> pl.DataFrame:
        """Signed areas `m2` of each lot that hold from `year` to the year before `until`.

        A lot counts as converted for the transition period, and as remaining after it.
        """
        lots = self.lots
        departures = lots.drop_nulls("parent").select(lot="parent", year="year", m2=-pl.col("m2"))
        moves = pl.concat([lots.select("lot", "year", "m2"), departures]).join(
            lots.select("lot", "stratum", "class", "from_land_use", "converted"), on="lot"
        )
        settled = pl.col("converted") + self.transition_years
        converted = moves.drop_nulls("from_land_use").with_columns(until=settled)
        remaining = moves.with_columns(
            year=pl.max_horizontal("year", settled),
            from_land_use=pl.lit(None, pl.String),
            until=pl.lit(_FOR_EVER, pl.Int32),
        )
        return pl.concat([converted, remaining]).filter(pl.col("year") < pl.col("until")).drop("converted")

    def standing(self, spells: pl.DataFrame, *keys: str, first_year: int | None = None) -> pl.DataFrame:
        """The area of some spells at the end of each year, described, by stratum, class, former use and `keys`."""
        by = ["stratum", "class", "from_land_use", *keys]
        first, end = first_year or self.first_year, self.last_year + 1
        in_span = spells.lazy().with_columns(pl.col("year", "until").clip(first, end))
        spans = in_span.filter(pl.col("year") < pl.col("until")).select(*by, "year", "until", "m2").collect()
        kinds = self.describe(spans.lazy().select(by).unique().collect().sort(by)).rechunk()
        numbered = spans.lazy().join(kinds[by].lazy().with_row_index("_kind"), on=by, nulls_equal=True).collect()
        # Each kind of land has its own stretch of one line of time.
        length = end - first + 1
        start = pl.col("_kind").cast(pl.Int64) * length - first
        steps = pl.concat(
            numbered.select(at=start + pl.col(date), m2=sign * pl.col("m2"))
            for date, sign in (("year", 1), ("until", -1))
        )
        # Every kind's steps add up to zero, so one running sum serves all kinds in turn.
        yearly = (
            steps.group_by("at")
            .agg(pl.col("m2").sum())
            .sort("at")
            .with_columns(pl.col("m2").cum_sum(), until=pl.col("at").shift(-1))
            .filter(pl.col("m2") != 0)
            .select("m2", at=pl.int_ranges("at", "until"))
            .explode("at")
        )
        dated = yearly.select("m2", year=(pl.col("at") % length + first).cast(pl.Int32))
        return kinds[yearly["at"] // length].hstack(dated)

    @cached_property
    def with_opening_year(self) -> Land:
        """Like `land`, from the year before the first."""
        return self.standing(self.spells, first_year=self.first_year - 1)

    @cached_property
    def land(self) -> Land:
        """Area at the end of each published year, by stratum, class and former use."""
        return self.with_opening_year.filter(pl.col("year") >= self.first_year)

    @cached_property
    def changes(self) -> pl.DataFrame:
        """Land that changed class in each published year, under the class and category that it entered.

        `old_*` describes what it was.
        """
        parents = self.lots.select(parent="lot", old_class="class")
        is_converted = pl.col("year") < pl.col("converted") + self.transition_years
        changes = (
            self.lots.filter(pl.col("year") >= self.first_year)
            .join(parents, on="parent")
            .with_columns(from_land_use=pl.when(is_converted).then("from_land_use"))
            .group_by("stratum", "year", "class", "from_land_use", "old_class", "basis")
            .agg(pl.col("m2").sum())
        )
        return with_class(self.describe(changes), self.classes, "land_use", "system", "managed", prefix="old_")

    def describe(self, frame: pl.DataFrame) -> pl.DataFrame:
        """Add the country, the soil, and what the class is. A class can end the drainage of organic soil."""
        located = frame.join(self.strata.select("stratum", "country", "soil"), on="stratum", maintain_order="left")
        described = with_class(located, self.classes, "land_use", "system", "managed")
        is_flooded = pl.col("system").is_in(["flooded", "pond"])
        return described.with_columns(soil=soil_under_its_class(self.classes, is_flooded))
