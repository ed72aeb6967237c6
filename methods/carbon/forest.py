"""Carbon in the living biomass of forest, and its loss when forest is cleared."""

import polars as pl

from landledger.methods.activity.placing import place
from landledger.methods.carbon.forest_stocks import Forest
from landledger.methods.estimates import AREA, GAIN, LOSS, collect, estimate
from landledger.methods.gases.fire import fuel_burned
from landledger.methods.land.lots import Ledger
from landledger.methods.surveys.measurements import BIOMASS_POOLS

_CELL = ["stratum", "class", "year"]
_ROW = [*_CELL, "from_land_use"]
_AMOUNT = pl.col("amount")


def managed_forest(land: pl.DataFrame) -> pl.DataFrame:
    return land.filter("managed", land_use="forest")


def densities_of(forest: Forest, pools: tuple[str, ...], *, by_difference: bool) -> pl.DataFrame:
    return forest.densities.filter(pl.col("pool").is_in(pools), by_difference=by_difference)


def a_year_before(land: pl.DataFrame, densities: pl.DataFrame) -> pl.DataFrame:
    """Beside each row, what its `old_class` held per hectare at the end of the year before."""
    earlier = densities.rename({"class": "old_class"}).with_columns(pl.col("year") + 1)
    return land.join(earlier, on=["stratum", "old_class", "year"])


def _with_roots(shoots: pl.DataFrame, forest: Forest, of: str = "class", *, lost: bool = False) -> pl.DataFrame:
    """The 2003 Guidance credits roots with growth, but charges them with no harvest or disturbance."""
    edition = forest.factors.edition
    counted = "below_ground" in edition.pools and not (lost and edition.is_before_2006)
    roots = forest.factors.times(shoots if counted else shoots.clear(), "root_shoot", of=of)
    return pl.concat(
        [shoots.with_columns(pool=pl.lit("above_ground")), roots.with_columns(pool=pl.lit("below_ground"))]
    )


def by_gain_loss(land: pl.DataFrame, forest: Forest) -> pl.DataFrame:
    """The managed forest whose biomass goes by gains and losses."""
    cells = densities_of(forest, ("above_ground",), by_difference=False).select("stratum", "class").unique()
    return managed_forest(land).join(cells, on=["stratum", "class"], how="semi")


def stock_difference(ledger: Ledger, forest: Forest, pools: tuple[str, ...]) -> pl.DataFrame:
    """The change in measured stock, apart from what is cleared (2006 eq. 2.8 and 2.19).

    Of that change, converted land is credited with reaching the mean stock over the transition period,
    and forest remaining forest takes the rest.
    """
    densities = densities_of(forest, pools, by_difference=True)
    land, arrivals = managed_forest(ledger.land), managed_forest(ledger.changes)
    converted = pl.col("from_land_use").is_not_null()
    # A class with no forest remaining has its rest booked on the largest class of its stratum that has some.
    remaining, place = land.filter(~converted), ["stratum", "year"]
    largest = remaining.sort("m2", "class").unique(place, keep="last").select(*place, host="class")
    new_classes = land.select(_CELL).unique().join(remaining, on=_CELL, how="anti").join(largest, on=place)
    # A model has to replace the rest of its own class, and of no other.
    modelled = forest.modelled.filter(pl.col("pool").is_in(pools))
    for side in ("class", "host"):
        new_classes = new_classes.join(modelled, left_on=["stratum", side], right_on=["stratum", "class"], how="anti")
    shared = pl.concat([remaining.select(*_CELL, host="class"), new_classes])
    carrier = ["country", "land_use", *_ROW]

    def on_remaining(rows: pl.DataFrame, *keys: str) -> pl.DataFrame:
        origin = pl.when(pl.col("host").is_null()).then("from_land_use")
        rows = rows.join(shared, on=_CELL, how="left").with_columns(from_land_use=origin)
        return rows.group_by(*carrier, "host", *keys).agg(pl.col("m2").sum()).filter(pl.col("m2") != 0)

    was_forest = pl.concat(
        [
            land.select(*carrier, "m2", old_class="class"),
            arrivals.select(*carrier, -pl.col("m2"), old_class="class"),
            arrivals.filter(old_land_use="forest").select(*carrier, "m2", "old_class"),
        ]
    )
    closing = on_remaining(land).join(densities, on=_CELL)
    opening = a_year_before(on_remaining(was_forest, "old_class"), densities)
    young = land.filter(converted).join(shared, on=_CELL, how="semi")
    labels: dict[str, str | pl.Expr] = {
        "process": "stock_difference",
        "equation": "2006 2.8" if "above_ground" in pools else "2006 2.19",
    }
    years, on_host = ledger.transition_years, {**labels, "class": pl.coalesce("host", "class")}
    return collect(
        estimate(closing, AREA, GAIN, term="closing_stock", **on_host),
        estimate(opening, AREA, LOSS, term="opening_stock", **on_host),
        estimate(young.join(densities, on=_CELL), AREA, GAIN / years, term="young_forest", **labels),
        estimate(
            on_remaining(young).join(densities, on=_CELL),
            AREA,
            LOSS / years,
            term="less_young_forest",
            **on_host,
        ),
    )


def growth(ledger: Ledger, forest: Forest) -> pl.DataFrame:
    """Net growth of managed forest (2006 eq. 2.9 and 2.10)."""
    land, converted = by_gain_loss(ledger.land, forest), pl.col("from_land_use").is_not_null()
    shoots = pl.concat(
        land.filter(converted == young).join(forest.growth(young=young), on=_CELL) for young in (False, True)
    )
    return estimate(
        _with_roots(shoots, forest), AREA, GAIN, term="forest_growth", process="growth", equation="2006 2.9"
    )


def harvest(ledger: Ledger, forest: Forest, removals: pl.DataFrame) -> pl.DataFrame:
    """Biomass lost to wood removals and fuelwood (2006 eq. 2.12 and 2.13)."""
    land, factors = by_gain_loss(ledger.land, forest), forest.factors
    removals = removals.join(managed_forest(ledger.land).join(land, on="stratum", how="anti"), on="country", how="anti")
    placed = place(removals, land, ledger, "managed forest", is_area=False)
    # Wood comes from the forest remaining forest, wherever a series covers any.
    remaining = pl.col("from_land_use").is_null()
    yearly = ["country", "series", "year"]
    placed = placed.filter(remaining | ~remaining.any().over(yearly))
    placed = placed.with_columns(amount=pl.col("value") * (pl.col("m2") / pl.col("m2").sum().over(yearly)))
    placed = pl.concat(
        [factors.times(placed.filter(bark="over")), factors.times(placed.filter(bark="under"), "over_bark")]
    )
    product = pl.col("product")
    trees = factors.times(placed.filter(product != "fuelwood_parts"), "bcef_r", "carbon_fraction")
    with_bark, _ = factors.split(trees.filter(product != "fuelwood"), "bark_fraction")
    left = factors.times_if_given(trees.filter(product != "fuelwood", factors.edition.is_before_2006), "left_fraction")
    parts = factors.times(placed.filter(product == "fuelwood_parts"), "wood_density", "carbon_fraction")
    equation = pl.when(product.str.starts_with("fuelwood")).then(pl.lit("2006 2.13")).otherwise(pl.lit("2006 2.12"))
    labels: dict[str, str | pl.Expr] = {"process": "harvest", "activity_unit": "m3", "equation": equation}
    return collect(
        estimate(_with_roots(trees, forest, lost=True), _AMOUNT, LOSS, term="felled_trees", **labels),
        estimate(left.filter(pl.col("rate") > 0), _AMOUNT, GAIN, term="left_in_forest", pool="above_ground", **labels),
        estimate(
            factors.times(with_bark, "bark_fraction"),
            _AMOUNT,
            LOSS,
            term="bark",
            pool="above_ground",
            **labels,
        ),
        estimate(parts, _AMOUNT, LOSS, term="tree_parts", pool="above_ground", **labels),
    )


def disturbance(forest: Forest, disturbed: pl.DataFrame) -> pl.DataFrame:
    """Biomass lost to fire and other disturbances (2006 eq. 2.14).

    Without the factor `fire_fraction`, which has no default, a fire takes the fuel that it burns.
    """
    factors, land = forest.factors, by_gain_loss(disturbed, forest)
    by_share, by_fuel = factors.split(land.filter(cause="fire"), "fire_fraction")
    parts = [factors.times(fuel_burned(by_fuel, factors), "carbon_fraction").with_columns(pool=pl.lit("above_ground"))]
    stocks = densities_of(forest, BIOMASS_POOLS[: 1 if factors.edition.is_before_2006 else 2], by_difference=False)
    for hit, share in ((by_share, "fire_fraction"), (land.filter(cause="other"), "disturbance_fraction")):
        stated, typical = factors.split(hit, "disturbed_biomass")
        parts.append(
            _with_roots(factors.times(stated, "disturbed_biomass", "carbon_fraction", share), forest, lost=True)
        )
        parts.append(factors.times(typical.join(stocks, on=_CELL), share))
    labels = {"term": "disturbed_biomass", "process": "disturbance", "equation": "2006 2.14"}
    return collect(*(estimate(part, _AMOUNT, LOSS, **labels) for part in parts))


def cleared_forest(ledger: Ledger) -> pl.DataFrame:
    """`young` is the age of forest that was still converted land when it was cleared."""
    cleared = ledger.changes.filter(
        pl.col("land_use") != "forest", pl.col("managed") | pl.col("old_managed"), old_land_use="forest"
    )
    young = pl.when(pl.col("age") <= ledger.transition_years).then("age")
    keys = ["country", "land_use", *_ROW, "old_class"]
    return cleared.group_by(*keys, young=young).agg(pl.col("m2").sum())


def whatever_its_age(cleared: pl.DataFrame) -> pl.DataFrame:
    return cleared.group_by(pl.exclude("m2", "young")).agg(pl.col("m2").sum())


def clearing(ledger: Ledger, forest: Forest) -> pl.DataFrame:
    """Forest biomass lost on conversion (2006 eq. 2.16). Under gain-loss, young forest loses what it gained."""
    cleared, is_young = cleared_forest(ledger), pl.col("young").is_not_null()
    measured = a_year_before(whatever_its_age(cleared), densities_of(forest, BIOMASS_POOLS, by_difference=True))
    stocks = densities_of(forest, BIOMASS_POOLS, by_difference=False)
    young = cleared.filter(is_young).join(stocks.select("stratum").unique(), on="stratum")
    gained = _with_roots(a_year_before(young, forest.growth(young=True)), forest, of="old_class")
    labels = {"term": "cleared_forest", "process": "clearing", "equation": "2006 2.16"}
    return collect(
        estimate(measured, AREA, LOSS, **labels),
        estimate(a_year_before(cleared.filter(~is_young), stocks), AREA, LOSS, **labels),
        estimate(gained, AREA, LOSS * pl.col("young"), **labels),
        *_for_earlier_rates(ledger, forest, young),
    )


def _years_of_growth(ledger: Ledger, young: pl.DataFrame) -> pl.DataFrame:
    """Cleared young forest in each year that it had `grown`, with its class then (`earlier`) and at the `last`."""
    lots = ledger.describe(ledger.lots.join(young, on="stratum", how="semi"))
    woods = lots.filter(land_use="forest").select(
        parent="lot", earlier="class", was_managed="managed", since="year", began="planted", before="parent"
    )
    step = lots.filter(pl.col("land_use") != "forest", pl.col("year") >= ledger.first_year).join(woods, on="parent")
    is_young = pl.col("year") - pl.col("began") <= ledger.transition_years
    step = step.filter(is_young, pl.col("managed") | pl.col("was_managed")).with_columns(last="earlier", until="year")
    keys, spells = ["country", "land_use", *_ROW, "last"], []
    while not step.is_empty():
        spells.append(step.group_by(*keys, "earlier", "since", "until").agg(pl.col("m2").sum()))
        moved = step.filter(pl.col("since") > pl.col("began"))
        step = moved.select(*keys, "m2", until="since", parent="before").join(woods, on="parent")
    grown = pl.concat(spells).with_columns(grown=pl.int_ranges("since", "until", dtype=pl.Int32))
    return grown.explode("grown").drop_nulls("grown").group_by(*keys, "earlier", "grown").agg(pl.col("m2").sum())


def _for_earlier_rates(ledger: Ledger, forest: Forest, young: pl.DataFrame) -> list[pl.DataFrame]:
    """For each year in which cleared young forest had another class or increment, it loses that growth instead."""
    if young.is_empty():
        return []
    rates = forest.growth(young=True).join(young, on="stratum", how="semi")
    then = rates.rename({"class": "earlier", "year": "grown"}).sort("grown")
    last = rates.select("stratum", pl.col("year") + 1, last="class", last_formula="formula")
    # A default is the same in all years, and is listed only for the published ones.
    years = _years_of_growth(ledger, young).sort("grown")
    years = years.join_asof(then, on="grown", by=["stratum", "earlier"], strategy="forward", check_sortedness=False)
    other = years.join(last, on=["stratum", "last", "year"]).filter(
        (pl.col("earlier") != pl.col("last")) | (pl.col("formula") != pl.col("last_formula"))
    )
    instead = other.group_by("country", "land_use", *_ROW, old_class="last").agg(pl.col("m2").sum())
    gained = _with_roots(other, forest, of="earlier")
    credited = _with_roots(a_year_before(instead, rates), forest, of="old_class")
    labels = {"process": "clearing", "equation": "2006 2.16"}
    return [
        estimate(gained, AREA, LOSS, term="gained_in_earlier_year", **labels),
        estimate(credited, AREA, GAIN, term="less_last_rate", **labels),
    ]
