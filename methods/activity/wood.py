"""Yearly wood removals, and the production and trade of wood products."""

import polars as pl

from landledger.methods.activity import series
from landledger.methods.activity.completing import complete, nowhere
from landledger.methods.activity.placing import WHERE
from landledger.methods.errors import InputError
from landledger.methods.land.classes import spell_classes
from landledger.methods.rules import Scope
from landledger.methods.vocabulary import FIRST_YEAR
from landledger.methods.wording import cite


def wood_removals(national: pl.DataFrame, forestry: pl.DataFrame, classes: pl.DataFrame, scope: Scope) -> pl.DataFrame:
    """Cubic metres removed. Total roundwood holds its parts, so they count only where it is not given."""
    national = spell_classes(national, classes)
    _refuse_mixed_removals(national)
    place = ["country", *WHERE]
    keys = [*place, "product", "bark"]
    is_part = pl.col("product").is_in(["industrial_roundwood", "fuelwood"])
    is_total = pl.col("product") == "roundwood"

    def counted_once(rows: pl.DataFrame) -> pl.DataFrame:
        rows = rows.drop_nulls("value").select(*keys, "year", "value", "fill", "rows")
        parts = series.add_up(rows.filter(is_part), place)
        # In a year without the total, both its parts together are the total.
        date, stated = [*place, "bark", "year"], rows.filter(is_total)
        both = rows.filter(is_part).filter(pl.len().over(date) == 2).with_columns(product=pl.lit("roundwood"))
        both = both.join(stated, on=place, how="semi", nulls_equal=True)
        summed = series.add_up(both.join(stated, on=date, how="anti", nulls_equal=True), keys)
        totals = series.follow(pl.concat([stated, summed]), parts, keys, place)
        return pl.concat([totals, rows.filter(~is_total, ~(is_part & is_total.any().over(place)))])

    fao = series.observe(forestry.filter(element="production")).rename({"item": "product"})
    listed = nowhere(fao.filter(is_part | is_total), *WHERE).with_columns(bark=pl.lit("under"))
    fao = counted_once(listed)
    own = counted_once(series.observe(national, "volume_m3", "m3"))
    own = series.follow(own, series.add_up(fao, ["country"]), keys, ["country"], overlap=True)
    # A country that gives only its industrial wood, or only its fuel, takes the other from FAO.
    given = own.select("country", pl.col("product").replace("fuelwood_parts", "fuelwood"))
    other = listed.filter(is_part).join(given, on="country", how="semi").join(given, on=given.columns, how="anti")
    other = other.join(given.filter(is_total), on="country", how="anti").select(fao.columns)
    from_fao = pl.concat([fao.join(own, on="country", how="anti"), other])
    removals = pl.concat([own.with_columns(own=True), from_fao.with_columns(own=False)])
    return complete(removals, [*keys, "own"], "product", scope)


def _refuse_mixed_removals(national: pl.DataFrame) -> None:
    is_inside = (pl.col("product") == "roundwood").any().over("country") & (pl.col("product") != "fuelwood_parts")
    national = national.with_columns(holder=pl.when(~is_inside).then("product"))
    mixed = {
        "mix volumes over and under bark in one series. Convert them to one kind": (
            pl.col("bark").n_unique().over("country", "holder", *WHERE) > 1
        ),
        "divide the forest in more than one way, which would count wood twice. Fill the same columns in every row": (
            pl.struct(pl.col(WHERE).is_null()).n_unique().over("country") > 1
        ),
    }
    problems = [
        f"{lines}: the wood removals of {country} {fault}."
        for fault, offends in mixed.items()
        for country, lines in cite(national.filter(offends), ["country"]).iter_rows()
    ]
    if problems:
        raise InputError(problems)


def wood_flows(own: pl.DataFrame, forestry: pl.DataFrame, scope: Scope) -> pl.DataFrame:
    """Production, trade, and any inflows and stocks in carbon, from each series' first year."""
    keys, product = ["country", "kind", "flow", "unit"], ["country", "product"]
    rivals = own.filter(pl.col("flow").is_in(["inflow", "production"])).filter(
        pl.col("flow").n_unique().over(product) > 1
    )
    if not rivals.is_empty():
        raise InputError(
            f"{lines}: {name} of {country} has both an inflow and a production. Keep one of them."
            for country, name, lines in cite(rivals, product).rows()
        )
    fao = forestry.filter(~pl.col("item").is_in(["roundwood", "fuelwood"])).rename({"item": "kind", "element": "flow"})
    own, fao = (
        series.observe(rows.filter(pl.col("country").is_in(scope.countries)))
        for rows in (own.rename({"product": "kind"}), fao)
    )
    own, fao = (rows.with_columns(pl.col("kind").replace("industrial_roundwood", "roundwood")) for rows in (own, fao))
    # A product that the project gives in carbon takes nothing from FAO.
    fao = fao.join(own.filter(unit="t C"), on=keys[:2], how="anti")
    joined = series.splice(own, fao, keys, overlap=True)
    is_stock = pl.col("flow") == "stock"
    first = joined.select(pl.col("year").min().fill_null(FIRST_YEAR)).item()
    filled = [
        series.fill(joined.filter(~is_stock), keys, first, scope.last_year, before="none", after="held"),
        series.fill(joined.filter(is_stock), keys, first, scope.last_year + 1, before="none", after="none"),
    ]
    return pl.concat(filled).with_columns(series=pl.format("wood products, {}, {}", "kind", "flow"))
