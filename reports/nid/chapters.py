"""Chapter 5, as far as this inventory covers agriculture, and chapter 6."""

from collections.abc import Iterator

import polars as pl

from landledger.methods.sums import total
from landledger.methods.vocabulary import LAND_USES
from landledger.reports.nid import category
from landledger.reports.nid.blocks import Block, Bullets, Grid, Heading, Place, figure, in_words, listed
from landledger.reports.nid.subject import KILO, Subject, category_title, level_and_trend
from landledger.reports.office_charts import Chart, thousands_by_year

_AGRICULTURE = ("3.C", "3.D", "3.F", "3.G", "3.H")
_LAND = ("4.A", "4.B", "4.C", "4.D", "4.E", "4.F", "4.G")
_GUIDANCE = {
    "1996": "the Revised 1996 IPCC Guidelines",
    "2003": "the IPCC's Good Practice Guidance of 2003",
    "2006": "the 2006 IPCC Guidelines",
    "2019": "the 2019 Refinement to the 2006 IPCC Guidelines, with the 2013 Wetlands Supplement",
}
_MAIN_CATEGORY = category_title(pl.col("category").str.head(3))
_HECTARES = pl.col("area_ha").cast(pl.Float64)


def agriculture(subject: Subject) -> Iterator[Block]:
    yield Heading(1, "Chapter 5: Agriculture (CRT sector 3)")
    yield Heading(2, "5.1 Overview of the sector")
    yield (
        "This chapter covers rice, agricultural soils, field burning, lime and urea. Livestock is not included: "
        "enteric fermentation (3.A), manure management (3.B) and grazing animals (3.D.1.c) have to be added."
    )
    yield from _overview(subject, "3", "agriculture without livestock")
    yield Place("3 overview", "Describe the country's agriculture, and add the figures for livestock.")
    for number, code in enumerate(_AGRICULTURE, 2):
        yield from category.sections(subject, f"5.{number}", code)


def land(subject: Subject) -> Iterator[Block]:
    yield Heading(1, "Chapter 6: Land use, land-use change and forestry (CRT sector 4)")
    yield Heading(2, "6.1 Overview of the sector")
    yield from _overview(subject, "4", "the land sector")
    yield from _pools_covered(subject)
    yield from _checks(subject)
    yield Place("4 overview", "Describe the country's land, and the policies and events behind these trends.")
    yield Heading(2, "6.2 Land-use definitions and land representation")
    yield from _land_representation(subject)
    yield Heading(2, "6.3 Country-specific approaches")
    yield Heading(3, "6.3.1 Land areas and their sources")
    yield from _land_sources(subject)
    yield Heading(3, "6.3.2 Natural disturbances")
    yield "No approach for natural disturbances is applied: no emission from managed land is left out on that ground."
    yield Heading(3, "6.3.3 Harvested wood products")
    yield from _wood_products(subject)
    for number, code in enumerate(_LAND, 4):
        yield from category.sections(subject, f"6.{number}", code)


def _overview(subject: Subject, sector: str, name: str) -> Iterator[Block]:
    rows, manifest = subject.emissions(sector), subject.version.manifest
    if rows.is_empty():
        yield f"Nothing is estimated for {name}."
        return
    yield level_and_trend(subject, sector, name)
    for low, high in (
        subject["uncertainty"].filter(category=sector, approach=1, year=subject.last_year)["low", "high"].rows()
    ):
        yield f"The last year's 95 % interval runs from {figure(low / KILO)} to {figure(high / KILO)} kt CO2 eq."
    yield (
        f"The methods follow {_GUIDANCE[manifest.edition]}. The global warming potentials are those of {manifest.gwp}. "
        "Emissions are positive and removals negative. A dash marks what has no figure."
    )
    title = f"Emissions and removals of {name}"
    yield subject.by_year(f"{title} (kt CO2 eq)", rows, [_MAIN_CATEGORY.alias("Category")], "co2e_tonnes")
    if len(subject.version.years) > 1:
        yield Chart(title, "kt CO2 eq", "column", thousands_by_year(rows, _MAIN_CATEGORY, "co2e_tonnes"))
    tiers = rows.group_by(_MAIN_CATEGORY.alias("Category"), "gas").agg(_tiers())
    gases = [gas for gas in ("CO2", "CH4", "N2O") if gas in rows["gas"]]
    yield Grid(f"Tiers of {name}", tiers.pivot("gas", gases, index="Category", values="tier").sort("Category"))


def _tiers() -> pl.Expr:
    return ("T" + pl.col("tier").unique().sort().cast(pl.String)).str.join(", ").alias("tier")


def _pools_covered(subject: Subject) -> Iterator[Block]:
    """A pool's tier where it has a figure in the last year, else its notation key."""
    is_land = pl.col("category").str.contains(r"^4\.[A-F]\.")
    cell = [pl.col("category").str.head(5), "pool"]
    of_pools = (is_land, pl.col("year") == subject.last_year, pl.col("pool").is_not_null())
    tiers = subject["emissions"].filter(*of_pools, gas="CO2").group_by(cell).agg(_tiers())
    keys = subject["notation_keys"].filter(
        *of_pools, pl.col("process").is_null(), pl.col("gas").fill_null("CO2") == "CO2"
    )
    keys = keys.group_by(cell).agg(tier=pl.col("key").unique().sort().str.join(", "))
    cells = pl.concat([tiers, keys]).unique(["category", "pool"], keep="first")
    if cells.is_empty():
        return
    pools = ["above ground", "below ground", "dead wood", "litter", "mineral soil", "organic soil"]
    named = cells.select("tier", Category=category_title(pl.col("category")), pool=in_words("pool"))
    wide = named.pivot("pool", pools, index="Category", values="tier").sort("Category")
    yield Grid(
        f"Carbon pools covered in {subject.last_year}: the tier, or the notation key", wide.rename(str.capitalize)
    )


def _checks(subject: Subject) -> Iterator[Block]:
    results = subject["check_results"]
    everyone = subject.version["check_results"]
    blocking = everyone.filter(severity="error")["check_name"].n_unique()
    yield (
        f"Before this version was published it passed {blocking} blocking checks. Among them: the country and each of "
        "its strata keep their area in all years, and each year's matrix leads from one year's areas to the next."
    )
    found = pl.concat([results, everyone.filter(pl.col("country").is_null())]).filter(~pl.col("passed"))
    if not found.is_empty():
        yield Grid("Findings of the checks that warn, for both chapters", category.findings_table(found))


def _land_representation(subject: Subject) -> Iterator[Block]:
    areas = subject["land_areas"]
    yield Place("4 definitions", "Give the national definition of each land use, of forest, and of managed land.")
    if areas.is_empty():
        yield "No land areas are given."
        return
    last = areas.filter(year=subject.last_year)
    classes = subject.version["land_classes"].join(last.group_by("class").agg(kha=total(_HECTARES) / KILO), on="class")
    yield Grid(
        "The land classes, and the IPCC's land use of each",
        classes.sort("land_use", "class").select(
            pl.col("class").alias("Class"),
            in_words("land_use").alias("Land use"),
            pl.concat_str(map(in_words, ("system", "management", "input")), separator=", ", ignore_nulls=True).alias(
                "Kind"
            ),
            pl.when("managed").then(pl.lit("yes")).otherwise(pl.lit("no")).alias("Managed"),
            pl.col("kha").alias(f"kha in {subject.last_year}"),
        ),
    )
    years = subject.version.manifest.settings["land"]["transition_years"]
    yield (
        f"The country covers {figure(last.select(total(_HECTARES)).item() / KILO)} kha in every year. Areas are those "
        f"at the end of the year. Land counts as converted for {years} years. {_approach(subject)}"
    )
    yield subject.by_year("Area of each land use (kha)", areas, [in_words("land_use").alias("Land use")], "area_ha")
    matrix = subject["land_matrix"].filter(year=subject.last_year)
    sums = matrix.group_by(From=in_words("from_land_use"), to=in_words("to_land_use")).agg(kha=total(_HECTARES) / KILO)
    uses = [use.replace("_", " ") for use in LAND_USES]
    wide = sums.pivot("to", uses, index="From", values="kha").sort(pl.col("From").cast(pl.Enum(uses)))
    yield Grid(f"Land transitions in {subject.last_year} (kha)", wide.rename({use: f"To {use}" for use in uses}))


def _approach(subject: Subject) -> str:
    changes = subject["land_matrix"].filter(pl.col("from_land_use") != pl.col("to_land_use"), _HECTARES > 0)
    if changes.is_empty():
        return "No land changes its use in these years."
    inferred = changes.select(_HECTARES.filter(basis="inferred").sum() / _HECTARES.sum()).item()
    if inferred == 1:
        return "All conversions are inferred from the areas of each use (approach 1)."
    is_tracked = not subject["land_samples"].is_empty() or subject.version.manifest.settings.get("maps")
    observed = "are followed place by place (approach 3)" if is_tracked else "come from tables of changes (approach 2)"
    rest = f" Of the converted area, {figure(100 * inferred)} % is inferred from areas or from earlier rates."
    return f"Conversions {observed}.{rest if inferred else ''}"


def _land_sources(subject: Subject) -> Iterator[Block]:
    inputs = subject["series_inputs"].filter(pl.col("series").str.starts_with("land"))
    if files := inputs["file"].drop_nulls().unique().sort().to_list():
        yield f"The areas come from {listed(files)}."
    yield from category.filled_years(subject, inputs, "land")
    adjusted = subject["land_adjustments"].with_columns(
        gap=(_HECTARES - pl.col("source_area_ha").cast(pl.Float64)).abs()
    )
    if not adjusted.is_empty():
        rows = adjusted.group_by(in_words("land_use").alias("Land use"), Reason="reason").agg(
            pl.col("year").n_unique().cast(pl.String).alias("Years"),
            (pl.col("gap").max() / KILO).alias("Largest (kha)"),
        )
        yield Grid("Differences between the sources' areas and the inventory's", rows.sort("Land use", "Reason"))
    samples = subject["land_samples"].filter(pl.col("from_class").is_null())
    if not samples.is_empty():
        latest = samples.filter(pl.col("year") == pl.col("year").max()).sort("class")
        rows = latest.select(
            pl.col("class").alias("Class"),
            pl.col("points").cast(pl.String).alias("Points"),
            (pl.col("area_ha") / KILO).alias("kha"),
            (pl.col("standard_error_ha") / KILO).alias("Standard error (kha)"),
        )
        yield Grid(f"Areas from the sample of {latest['year'][0]}", rows)
    general = subject["assumptions"].filter(~pl.col("topic").is_in(category.TOPICS_OF_CATEGORIES))
    if not general.is_empty():
        yield "These assumptions were made:"
        yield Bullets(general["detail"].to_list())
    yield Place("4 land sources", "Describe the maps, surveys or statistics behind the areas, and who made them.")


def _wood_products(subject: Subject) -> Iterator[Block]:
    approaches = subject["wood_product_approaches"]
    chosen = subject.version.manifest.settings["method"]["wood_products"].replace("_", " ")
    if approaches.is_empty():
        yield "Harvested wood products are not estimated."
        return
    yield "Wood products are left out of the totals." if chosen == "none" else f"The totals hold the {chosen} approach."
    grid = subject.by_year("", approaches, [in_words("approach").alias("Approach")], "tonnes")
    alternatives = grid.rows.head(-1) if grid.ends_with_total else grid.rows
    yield Grid("Harvested wood products by each approach (kt CO2)", alternatives)
