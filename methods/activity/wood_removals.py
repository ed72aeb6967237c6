"""Yearly wood removals: the project's own for the forest and the products that they cover, and statistics for the rest.

The statistics are national figures under bark: the project's production of industrial roundwood in its table of wood
products, else FAO's.
"""

import polars as pl

from landledger.methods.activity import series
from landledger.methods.activity.breakdowns import overlaps, with_zeros
from landledger.methods.activity.completing import complete, nowhere
from landledger.methods.activity.placing import WHERE, covering
from landledger.methods.errors import InputError
from landledger.methods.factors.lookup import Factors
from landledger.methods.land.classes import spell_classes
from landledger.methods.land.lots import Ledger
from landledger.methods.rules import Scope
from landledger.methods.wording import cite

TOTAL, INDUSTRIAL, FUEL = "roundwood", "industrial_roundwood", "fuelwood"
PLACE = ["country", *WHERE]
_LINE = [*PLACE, "product", "bark"]
_SERIES = [*_LINE, "year", "value", "fill", "rows"]
_DATE = ["country", "year"]
_IS_PART = pl.col("product").is_in([INDUSTRIAL, FUEL])
_IS_TOTAL = pl.col("product") == TOTAL


def wood_removals(
    national: pl.DataFrame, statistics: pl.DataFrame, ledger: Ledger, factors: Factors, scope: Scope
) -> pl.DataFrame:
    """Cubic metres removed in each published year."""
    national = spell_classes(national, ledger.classes)
    _refuse_mixed_removals(national)
    statistics = statistics.filter(pl.col("country").is_in(scope.countries))
    whole_countries = _counted_once(statistics)
    lines = _counted_once(series.observe(national, "volume_m3", "m3"))
    is_of_forest = of_forest(lines, ledger.classes)
    given = under_one_breakdown(lines.filter(is_of_forest))
    given = series.follow(given, series.add_up(whole_countries, ["country"]), _LINE, ["country"], overlap=True)

    def yearly(rows: pl.DataFrame, *, own: bool) -> pl.DataFrame:
        return complete(rows.with_columns(own=own), [*_LINE, "own"], "product", scope)

    without_own = yearly(whole_countries.join(given, on="country", how="anti"), own=False)
    of_crops = yearly(lines.filter(~is_of_forest), own=True)
    if given.is_empty():
        return pl.concat([of_crops, without_own])
    own = yearly(given, own=True)
    by_product = _by_product(statistics.join(given, on="country", how="semi"))
    rest = _not_covered(yearly(by_product, own=False), own, ledger, factors)
    return pl.concat([own, of_crops, yearly(rest, own=False), without_own])


def of_forest(removals: pl.DataFrame, classes: pl.DataFrame) -> pl.Series:
    """Which rows are of forest. Wood from orchards says nothing of the forest's harvest."""
    forest_classes = classes.filter(land_use="forest")["class"]
    return removals["class"].is_in(forest_classes.implode()).fill_null(True)


def harvest_statistics(products: pl.DataFrame, forestry: pl.DataFrame) -> pl.DataFrame:
    """Each country's roundwood, industrial roundwood and fuelwood, in the years that have a figure."""
    keys = ["country", "product"]
    fao = series.observe(forestry.filter(element="production")).rename({"item": "product"}).filter(_IS_PART | _IS_TOTAL)
    own = series.observe(products.filter(product=INDUSTRIAL, flow="production", unit="m3")).drop_nulls("value")
    # FAO's total holds FAO's industrial wood, and so gives way to the parts.
    has_own = pl.col("country").is_in(own["country"].implode())
    joined = series.splice(
        own, series.stacked(fao.filter(~has_own), _by_product(fao.filter(has_own))), keys, overlap=True
    )
    return nowhere(joined.drop_nulls("value"), *WHERE).with_columns(bark=pl.lit("under")).select(_SERIES)


def _by_product(statistics: pl.DataFrame) -> pl.DataFrame:
    """The two parts in the place of their total, where a country has any. One that it lacks is the total's rest."""
    parts = statistics.filter(_IS_PART).drop_nulls("value")
    totals = statistics.filter(_IS_TOTAL).drop_nulls("value")
    lone = parts.filter(pl.col("product").n_unique().over("country") == 1).select(*_DATE, "product", "value", "rows")
    rests = totals.join(lone, on=_DATE, suffix="_part").with_columns(
        product=pl.col("product_part").replace({INDUSTRIAL: FUEL, FUEL: INDUSTRIAL}),
        value=(pl.col("value") - pl.col("value_part")).clip(lower_bound=0),
        rows=pl.concat_list("rows", "rows_part"),
    )
    return series.stacked(parts, rests.select(statistics.columns), totals.join(parts, on="country", how="anti"))


def under_bark(removals: pl.DataFrame, factors: Factors) -> pl.DataFrame:
    with_bark = removals.filter(bark="over")
    if with_bark.is_empty():
        return removals
    ratios = factors.with_value(with_bark.select("country", "class", "year").unique(), "over_bark")
    peeled = with_bark.join(ratios, on=["country", "class", "year"], nulls_equal=True).with_columns(
        pl.col("value") / pl.col("over_bark"), bark=pl.lit("under")
    )
    return pl.concat([removals.filter(bark="under"), peeled.select(removals.columns)])


def under_one_breakdown(removals: pl.DataFrame) -> pl.DataFrame:
    """A figure for all forest ends where figures by class or region take its place, and the reverse."""
    marked = removals.with_columns(
        is_extra=pl.col("product") == "fuelwood_parts", part=pl.when(_IS_PART).then("product")
    )
    return with_zeros(marked, ["country", "is_extra"], ["part", *WHERE], ["product", "bark"]).select(_SERIES)


def _counted_once(removals: pl.DataFrame) -> pl.DataFrame:
    """Total roundwood holds its parts, so they count only where it is not given."""
    removals = removals.drop_nulls("value").select(_SERIES)
    totals, parts = removals.filter(_IS_TOTAL), removals.filter(_IS_PART)
    date = [*PLACE, "bark", "year"]
    # In a year without the total, both its parts together are the total.
    both_parts = parts.filter(pl.len().over(date) == 2).join(totals, on=PLACE, how="semi", nulls_equal=True)
    both_parts = both_parts.join(totals, on=date, how="anti", nulls_equal=True).with_columns(product=pl.lit(TOTAL))
    totals = pl.concat([totals, series.add_up(both_parts, _LINE)])
    totals = series.follow(totals, series.add_up(parts, PLACE), _LINE, PLACE)
    return series.stacked(totals, removals.filter(~_IS_TOTAL, ~(_IS_PART & _IS_TOTAL.any().over(PLACE))))


def _not_covered(statistics: pl.DataFrame, own: pl.DataFrame, ledger: Ledger, factors: Factors) -> pl.DataFrame:
    """Of each national figure, what the project's rows leave, on the forest that they do not name."""
    product, own_product = pl.col("product"), pl.col("product_own").replace("fuelwood_parts", FUEL)
    national = statistics.with_columns(share=(pl.col("value") / pl.col("value").sum().over(_DATE)).fill_nan(0))
    pairs = national.join(under_bark(own, factors), on=_DATE, suffix="_own").filter(
        (own_product == product) | (own_product == TOTAL) | _IS_TOTAL
    )
    figure = [*_DATE, "product"]
    untouched = statistics.join(pairs, on=figure, how="anti").select(_SERIES)

    # A total of the project's is taken to hold each product in the national share.
    taken = pl.col("value_own") * pl.when(own_product == TOTAL).then("share").otherwise(1)
    left = pairs.group_by(figure).agg(
        pl.col("bark").first(),
        value=(pl.col("value").first() - taken.sort().cum_sum().last()).clip(lower_bound=0),
        fill=pl.col("fill").first(),
        rows=pl.concat_list(pl.col("rows").first(), pl.col("rows_own").explode().implode()).first(),
    )
    forest = managed_forest(ledger)
    named = covering(own, forest, ledger).select("stratum", "class", "year", "series")
    named = named.join(pairs.select(*figure, series="series_own"), on=["year", "series"])
    elsewhere = forest.join(left.select(figure), on=_DATE).join(named, on=["stratum", "class", *figure], how="anti")
    shared_out = _shares_of_lines(elsewhere, own, ledger).join(left, on=figure)
    return pl.concat([untouched, shared_out.with_columns(pl.col("value") * pl.col("share")).select(_SERIES)])


def managed_forest(ledger: Ledger) -> pl.DataFrame:
    forest = ledger.land.filter("managed", land_use="forest")
    return forest.group_by("country", "stratum", "class", "land_use", "year").agg(pl.col("m2").sum())


def _shares_of_lines(forest: pl.DataFrame, own: pl.DataFrame, ledger: Ledger) -> pl.DataFrame:
    """Some forest, divided by the columns that the project's removals use, with each line's `share` of its area."""
    divided_by = own.group_by("country").agg(pl.col(WHERE).is_not_null().any().name.prefix("by_"))
    located = forest.join(ledger.strata.select("stratum", *WHERE[1:]), on="stratum").join(divided_by, on="country")
    figure = [*_DATE, "product"]
    lines = located.group_by(*figure, *(pl.when(f"by_{key}").then(key).alias(key) for key in WHERE)).agg(
        pl.col("m2").sum()
    )
    return lines.with_columns(share=pl.col("m2") / pl.col("m2").sum().over(figure))


def _refuse_mixed_removals(national: pl.DataFrame) -> None:
    is_inside = _IS_TOTAL.any().over("country") & (pl.col("product") != "fuelwood_parts")
    national = national.with_columns(holder=pl.when(~is_inside).then("product"))
    mixed = {
        "mix volumes over and under bark in one series. Convert them to one kind": national.filter(
            pl.col("bark").n_unique().over("country", "holder", *WHERE) > 1
        ),
        "divide the forest in more than one way, which would count wood twice. Fill the same columns in every row": (
            _crossing(national)
        ),
    }
    problems = [
        f"{lines}: the wood removals of {country} {fault}."
        for fault, rows in mixed.items()
        for country, lines in cite(rows, ["country"]).iter_rows()
    ]
    if problems:
        raise InputError(problems)


def _crossing(national: pl.DataFrame) -> pl.DataFrame:
    """The rows that overlap another line of their year, or cut across one: a class here, and a region there."""
    line = ["country", "holder", *WHERE]
    spans = national.drop_nulls("volume_m3").group_by(line).agg(years=pl.col("year").unique()).with_row_index("number")
    pairs = spans.join(spans, on=["country", "holder"], suffix="_other", nulls_equal=True).filter(
        pl.col("number") != pl.col("number_other"), overlaps(WHERE, "_other")
    )

    def names_more(one: str, other: str) -> pl.Expr:
        return pl.any_horizontal(pl.col(key + one).is_not_null() & pl.col(key + other).is_null() for key in WHERE)

    share_a_year = pl.col("years").list.set_intersection("years_other").list.len() > 0
    cut_across = names_more("", "_other") & names_more("_other", "")
    return national.join(pairs.filter(share_a_year | cut_across), on=line, how="semi", nulls_equal=True)
