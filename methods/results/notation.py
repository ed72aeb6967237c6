"""Notation keys: for everything that has no figure, the reason."""

import polars as pl

from landledger.methods import vocabulary
from landledger.methods.carbon.forest_stocks import Forest
from landledger.methods.factors.editions import Edition
from landledger.methods.land.lots import Ledger
from landledger.methods.land.tables import class_categories
from landledger.methods.ordering import in_order
from landledger.methods.rules import Scope
from landledger.methods.surveys.measurements import BIOMASS_POOLS

_COLUMNS = ["country", "year", "category", "pool", "process", "gas", "key", "reason"]
_WORD = pl.Categorical()
_YEARLY = ["country", "year"]
_MAIN = pl.col("land_use").replace_strict(
    vocabulary.LAND_USES, [f"4.{letter}" for letter in "ABCDEF"], return_dtype=pl.String
)
_OF_POOLS_ALONE = ("growth", "clearing", "stock_difference", "soil_change", "mineralisation")
_PEAT = "No farmland on drained organic soil is given; add it to a land table, or add FAOSTAT's figures"

# category, process, gas, reason: sources that are missing in any year without a row of emissions.
_EXPECTED = (
    ("3.C", "rice", "CH4", "No rice is given for this year; add a table of rice"),
    ("3.D.1.a", "fertiliser", "N2O", "No nitrogen use is given for this year; add fertiliser sales"),
    ("3.D.1.b", "organic_amendment", "N2O", "No manure, compost or sludge is given; add it to the fertiliser sales"),
    ("3.D.1.c", None, "N2O", "Grazing animals belong to the livestock inventory"),
    ("3.D.1.d", "residues", "N2O", "No crop has both its area and its production; add a table of crops"),
    ("3.D.1.f", "drainage", "N2O", _PEAT),
    ("3.D.2", "fertiliser", "N2O", "No nitrogen use is given for this year; add fertiliser sales"),
    ("3.F", "fire", None, "No burned cropland is given for this year; add it to the fires or the crops"),
    ("3.G", "liming", "CO2", "No lime is given for this year; add it to the fertiliser sales"),
    ("3.H", "urea", "CO2", "No urea is given for this year; add it to the fertiliser sales"),
)


def notation_keys(
    estimated: pl.DataFrame,
    ledger: Ledger,
    forest: Forest,
    fao_areas: pl.DataFrame,
    national_units: pl.DataFrame,
    scope: Scope,
) -> pl.DataFrame:
    """`estimated` has a row for each line that has a figure. The words of the keys are categorical."""
    of_pools = _of_pools(estimated, ledger, forest, national_units)
    # Only the keys of pools ask for these, which are most of the lines.
    estimated = estimated.filter(~pl.col("process").is_in(_OF_POOLS_ALONE) | pl.col("pool").eq_missing("wood_products"))
    estimated = estimated.select(*_YEARLY, "category", "pool", "process", "gas").cast({_WORD: pl.String})
    keys = [
        _of_sources(estimated, scope),
        _of_fires(estimated, ledger),
        _of_edition(estimated, ledger, forest.factors.edition, scope),
        _without_defaults(estimated, ledger, forest.factors.edition),
        _of_forest_losses(estimated, ledger, forest),
        _of_land(ledger, fao_areas.join(national_units, on="country", how="anti"), scope),
    ]
    blank = pl.Schema({name: pl.Int32() if name == "year" else _WORD for name in _COLUMNS}).to_frame()
    parts = (
        part.select(name for name in _COLUMNS if name in part).cast({pl.String: _WORD}) for part in (of_pools, *keys)
    )
    return in_order(pl.concat([blank, *parts], how="diagonal_relaxed"), _COLUMNS[:6])


def _of_pools(estimated: pl.DataFrame, ledger: Ledger, forest: Forest, national_units: pl.DataFrame) -> pl.DataFrame:
    """Each pool of each land category that has land but no figure."""
    soil, origin = pl.col("soil"), pl.col("from_land_use")
    land = (
        ledger.land.lazy()
        .join(class_categories(ledger.classes).lazy(), on=["class", "from_land_use"], nulls_equal=True)
        .group_by(*_YEARLY, "category")
        .agg(
            pl.col("managed").any(),
            pl.col("land_use").first(),
            converted=origin.is_not_null().any(),
            was_forest=origin.eq_missing("forest").any(),
            mineral=soil.is_in(vocabulary.MINERAL_SOILS).any(),
            organic=soil.is_in(["organic", "organic_rewetted"]).any(),
        )
        .cast({pl.String: _WORD})
    )
    pools = pl.DataFrame({"pool": [pool for pool in vocabulary.POOLS if pool != "wood_products"]})
    missing = land.join(pools.lazy().cast(_WORD), how="cross").join(
        estimated.lazy().filter(gas="CO2"), on=[*_YEARLY, "category", "pool"], how="anti"
    )
    has_dead_wood = ledger.strata.join(forest.densities.filter(pool="dead_wood"), on="stratum", how="semi")
    pool, country = pl.col("pool"), pl.col("country")
    soil_known = country.is_in(national_units.drop_nulls("soil")["country"].implode())
    forest_changed = pl.col("was_forest") | (pl.col("converted") & (pl.col("land_use") == "forest"))
    in_appendix = forest.factors.edition.is_before_2006 and not forest.factors.edition.includes("wetlands")
    rules = [
        (~pl.col("managed"), "NA", "Unmanaged land has no flux"),
        (
            ~pool.is_in([*forest.factors.edition.pools, "mineral_soil", "organic_soil"]),
            "NE",
            "The 1996 edition does not count this pool",
        ),
        (
            (pool == "organic_soil") & pl.col("organic") & (pl.col("category") == "4.D.1.a") & in_appendix,
            "NE",
            "Add wetlands to `appendices`",
        ),
        (
            (pool == "organic_soil") & pl.col("organic"),
            "NE",
            "The guidance has no factor for this organic soil",
        ),
        ((pool == "organic_soil") & soil_known, "NO", "No drained organic soil"),
        (pool == "organic_soil", "NE", "Soils are not known; give organic soil in a land table"),
        ((pool == "mineral_soil") & ~pl.col("mineral"), "NO", "No mineral soil"),
        (pool == "mineral_soil", "NA", "Use and management did not change in the transition period"),
        (
            (pool == "dead_wood") & forest_changed & ~country.is_in(has_dead_wood["country"].implode()),
            "NE",
            "The guidance has no default; give the factor dead_wood or a measured stock",
        ),
        (
            pl.col("converted") & pool.is_in(BIOMASS_POOLS),
            "NA",
            "No biomass was cleared or regrown in this year",
        ),
        (pl.lit(True), "NA", "Tier 1 assumes no change"),
    ]
    first_that_holds = pl.coalesce(pl.when(holds).then(at) for at, (holds, _, _) in enumerate(rules))
    keyed = missing.collect().select(*_YEARLY, "category", "pool", gas=pl.lit("CO2", _WORD), rule=first_that_holds)
    wordings = pl.DataFrame([words for _, *words in rules], {"key": _WORD, "reason": _WORD}, orient="row")
    return keyed.hstack(wordings[keyed["rule"]])


def _of_sources(estimated: pl.DataFrame, scope: Scope) -> pl.DataFrame:
    expected = pl.DataFrame(_EXPECTED, schema=["category", "process", "gas", "reason"], orient="row")
    covers = (
        estimated.select("process", code="category")
        .unique()
        .join(expected, on="process")
        .filter(pl.col("code").str.starts_with(pl.col("category")))
    )
    present = estimated.rename({"category": "code"}).join(covers, on=["code", "process"])
    wanted = scope.grid().join(expected, how="cross")
    return wanted.join(present, on=[*_YEARLY, "category"], how="anti").with_columns(key=pl.lit("NE"))


def _of_fires(estimated: pl.DataFrame, ledger: Ledger) -> pl.DataFrame:
    """Each managed use that can burn, and has no figure of fire."""
    burned = estimated.filter(process="fire").with_columns(pl.col("category").str.head(3))
    can_burn = ledger.land.lazy().filter("managed", pl.col("land_use") != "other_land")
    land = can_burn.select(*_YEARLY, "land_use").unique().collect()
    fields = burned.filter(category="3.F").select(*_YEARLY, category=pl.lit("4.B"), key=pl.lit("IE")).unique()
    keys = [*_YEARLY, "category"]
    missing = land.with_columns(category=_MAIN).join(burned, on=keys, how="anti").join(fields, on=keys, how="left")
    return missing.with_columns(
        pl.col("key").fill_null("NE"),
        process=pl.lit("fire"),
        reason=pl.when(key="IE")
        .then(pl.lit("Fires on fields are in 3.F"))
        .otherwise(pl.lit("No fire on this managed land is given for this year; add a table of fires")),
    )


def _of_edition(estimated: pl.DataFrame, ledger: Ledger, edition: Edition, scope: Scope) -> pl.DataFrame:
    """What an edition leaves out, or keeps in an appendix."""

    def not_estimated(rows: pl.DataFrame, category: str, process: str | None, reason: str) -> pl.DataFrame:
        keyed = {"category": category, "process": process, "key": "NE", "reason": reason}
        return (
            rows.select(_YEARLY)
            .unique()
            .with_columns(pl.lit(value, pl.String).alias(name) for name, value in keyed.items())
        )

    def unless_included(rows: pl.DataFrame, subject: str, category: str, process: str) -> pl.DataFrame:
        reason = f"Not in the {edition.name} edition proper; add {subject} to `appendices` in inventory.toml"
        return not_estimated(rows.clear() if edition.includes(subject) else rows, category, process, reason)

    land = ledger.land.select(*_YEARLY, "managed", "land_use", "from_land_use", "system", "soil").filter("managed")
    no_products = scope.grid().join(estimated.filter(pool="wood_products"), on=_YEARLY, how="anti")
    why = (
        "None are given for this year, or `wood_products` is none"
        if edition.includes("wood_products")
        else "Add wood_products to `appendices`"
    )
    mineralising = land.filter(edition.is_before_2006, pl.col("from_land_use").is_not_null())
    return pl.concat(
        [
            not_estimated(no_products, "4.G", None, why).with_columns(pool=pl.lit("wood_products")),
            unless_included(land.filter(system="flooded"), "wetlands", "4.D", "flooding"),
            unless_included(land.filter(land_use="settlements"), "settlements", "4.E.1", "growth"),
            unless_included(
                land.filter(land_use="forest", soil="organic"), "drained_forest", "4.A", "drainage"
            ).with_columns(gas=pl.lit("N2O")),
            not_estimated(
                mineralising, "4", "mineralisation", "2003 has a method only for new cropland, and 1996 has none"
            ),
        ],
        how="diagonal",
    )


def _without_defaults(estimated: pl.DataFrame, ledger: Ledger, edition: Edition) -> pl.DataFrame:
    """Gases of drained, rewetted or flooded land for which no factor was found."""
    use, system, soil = pl.col("land_use"), pl.col("system"), pl.col("soil")
    keyed_elsewhere = ["cropland", "grassland", *(() if edition.includes("drained_forest") else ("forest",))]
    is_flooded = system.is_in(["flooded", "pond"]) & edition.includes("wetlands")
    sources = (
        ((soil == "organic") & ~use.is_in(keyed_elsewhere), "drainage", "N2O"),
        ((soil == "organic") & edition.has_supplement, "drainage", "CH4"),
        (soil == "organic_rewetted", "rewetting", "CH4"),
        (is_flooded, "flooding", "CH4"),
        (is_flooded, "flooding", "N2O"),
    )
    expected = pl.concat(
        ledger.land.filter("managed", holds).select(*_YEARLY, category=_MAIN, process=pl.lit(process), gas=pl.lit(gas))
        for holds, process, gas in sources
    )
    present = estimated.with_columns(pl.col("category").str.head(3))
    return (
        expected.unique()
        .join(present, on=expected.columns, how="anti")
        .with_columns(key=pl.lit("NE"), reason=pl.lit("The edition has no default for this gas here; give a factor"))
    )


def _of_forest_losses(estimated: pl.DataFrame, ledger: Ledger, forest: Forest) -> pl.DataFrame:
    methods = forest.densities.filter(pool="above_ground").select("stratum", "by_difference").unique()
    forests = ledger.land.filter("managed", land_use="forest").join(methods, on="stratum")
    losses = pl.DataFrame(
        {
            "process": ["harvest", "disturbance"],
            "absent": [
                "No wood removals are given for this year, so the sink is overstated",
                "No fires or disturbances are given for this year, so the sink is overstated",
            ],
        }
    )
    in_forest = estimated.filter(pl.col("category").str.starts_with("4.A"))
    return (
        forests.select(*_YEARLY, "by_difference")
        .unique()
        .join(losses, how="cross")
        .join(in_forest, on=[*_YEARLY, "process"], how="anti")
        .with_columns(
            category=pl.lit("4.A"),
            gas=pl.lit("CO2"),
            key=pl.when("by_difference").then(pl.lit("IE")).otherwise(pl.lit("NE")),
            reason=pl.when("by_difference").then(pl.lit("Inside the measured change of stock")).otherwise("absent"),
        )
    )


def _of_land(ledger: Ledger, fao_areas: pl.DataFrame, scope: Scope) -> pl.DataFrame:
    def not_estimated(rows: pl.DataFrame, category: str, reason: str) -> pl.DataFrame:
        return rows.select(*_YEARLY, category=pl.lit(category), key=pl.lit("NE"), reason=pl.lit(reason))

    landless = scope.grid().join(ledger.strata, on="country", how="anti")
    published = scope.published(fao_areas)
    unknown = [
        not_estimated(
            published.filter(pl.col(f"given_{use}").is_null()),
            category,
            f"No source gives the area of {use}; any such land is counted as grassland",
        )
        for use, category in (("forest", "4.A"), ("cropland", "4.B"), ("settlements", "4.E"))
    ]
    waters = not_estimated(published, "4.D.2", "FAO's inland waters are held constant; give a land table")
    no_land = "No source gives the land area, or it is counted in that of another country"
    return pl.concat([*(not_estimated(landless, code, no_land) for code in ("4", "3.D.1.e")), waters, *unknown])
